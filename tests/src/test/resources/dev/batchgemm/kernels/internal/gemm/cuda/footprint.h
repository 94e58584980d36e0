// A product may touch only the memory from the first to the last entry of what it has a use for.
#pragma once

#include "spec.cuh"

namespace batchgemm {

inline bool is_zero_at(const void* at, int bytes) {
  for (int i = 0; i < bytes; i++) {
    if (static_cast<const char*>(at)[i] != 0) return false;
  }
  return true;
}

inline void name_footprint(const Spec& spec, const Arguments& args) {
  constexpr int kEntryBytes[] = {4, 8, 8, 16, 2, 2};
  const int entry = kEntryBytes[spec.type];
  const int sum = entry < 4 ? 4 : entry;
  const auto add = [&](auto allow, const StageLayout& layout, const Operand& x, Index rows,
                       Index columns, Index terms) {
    const Index span = (rows - 1) * x.row_stride + (columns - 1) * x.column_stride +
                       (terms - 1) * x.term_stride + 1;
    if (layout.access == kMapped) {
      for (Index place = 0; place < args.batch * terms; place++) {
        Index kept[3], summed[3];
        locate(args.axes, 0, args.kept_axes, args.first_matrix + place / terms, kept);
        locate(args.axes, args.kept_axes, args.axes.count, place % terms, summed);
        const int operand = &x - &args.a;
        allow(x.address + (kept[operand] + summed[operand]) * entry, span * entry);
      }
      return;
    }
    if (layout.access != kListed) {
      allow(x.address, (span + (args.batch - 1) * x.batch_stride) * entry);
      return;
    }
    emulator_may_read(x.address, args.batch * sizeof(char*));
    for (Index p = 0; p < args.batch; p++) {
      allow(reinterpret_cast<char**>(x.address)[p], span * entry);
    }
  };
  bool reads_product = args.terms > 0;
  bool reads_c = spec.update != kAssign && spec.update != kScale;
  if (spec.update == kAxpbyAt && args.alpha.address == nullptr) {
    reads_c = args.beta.real != 0 || args.beta.imaginary != 0;
  } else if (spec.update == kAxpbyAt) {
    emulator_may_read(args.alpha.address, sum);
    emulator_may_read(args.beta.address, sum);
    reads_product = reads_product && !is_zero_at(args.alpha.address, sum);
    reads_c = !is_zero_at(args.beta.address, sum);
  }
  if (reads_product && !args.second_pass) {
    add(emulator_may_read, spec.a, args.a, args.m, args.k, args.terms);
    add(emulator_may_read, spec.b, args.b, args.k, args.n, args.terms);
  }
  if (spec.extent == kSplit) {
    const Index bytes = args.batch * args.parts * args.m * args.n * sum;
    (args.second_pass ? emulator_may_read : emulator_may_write)(args.partials, bytes);
  }
  if (spec.extent != kSplit || args.second_pass) {
    add(emulator_may_write, spec.c, args.c, args.m, args.n, 1);
    if (reads_c) add(emulator_may_read, spec.c, args.c, args.m, args.n, 1);
  }
}

}  // namespace batchgemm
