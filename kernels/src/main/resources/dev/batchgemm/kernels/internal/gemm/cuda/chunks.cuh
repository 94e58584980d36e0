// Loads and stores of 2 to 16 bytes.
#pragma once

#include "cuda/kernel.cuh"

namespace batchgemm {

struct alignas(8) HalfChunk {
  unsigned x, y;
};

BATCHGEMM_INLINE Chunk load_chunk(const char* at, int width) {
  if (width == 16) return *reinterpret_cast<const Chunk*>(at);
  if (width == 8) {
    const HalfChunk half = *reinterpret_cast<const HalfChunk*>(at);
    return {half.x, half.y, 0, 0};
  }
  if (width == 4) return {*reinterpret_cast<const unsigned*>(at), 0, 0, 0};
  return {*reinterpret_cast<const unsigned short*>(at), 0, 0, 0};
}

BATCHGEMM_INLINE void store_chunk(char* at, int width, const Chunk& chunk) {
  if (width == 16) {
    *reinterpret_cast<Chunk*>(at) = chunk;
  } else if (width == 8) {
    *reinterpret_cast<HalfChunk*>(at) = {chunk.x, chunk.y};
  } else if (width == 4) {
    *reinterpret_cast<unsigned*>(at) = chunk.x;
  } else {
    *reinterpret_cast<unsigned short*>(at) = static_cast<unsigned short>(chunk.x);
  }
}

// The addresses in a list are promised only some alignment, but mostly have more.
BATCHGEMM_INLINE bool is_aligned(const char* at, int width, int promised) {
  return promised >= width || (reinterpret_cast<unsigned long long>(at) & (width - 1)) == 0;
}

BATCHGEMM_INLINE unsigned load_word(const char* at, int alignment) {
  if (alignment >= 4) return load_chunk(at, 4).x;
  return load_chunk(at, 2).x | load_chunk(at + 2, 2).x << 16;
}

BATCHGEMM_INLINE void store_word(char* at, int alignment, unsigned word) {
  store_chunk(at, alignment >= 4 ? 4 : 2, {word, 0, 0, 0});
  if (alignment < 4) store_chunk(at + 2, 2, {word >> 16, 0, 0, 0});
}

BATCHGEMM_INLINE Chunk load_chunk(const char* at, int width, int promised) {
  if (is_aligned(at, width, promised)) return load_chunk(at, width);
  return {load_word(at, promised), width > 4 ? load_word(at + 4, promised) : 0,
          width > 8 ? load_word(at + 8, promised) : 0,
          width > 8 ? load_word(at + 12, promised) : 0};
}

BATCHGEMM_INLINE void store_chunk(char* at, int width, int promised, const Chunk& chunk) {
  if (is_aligned(at, width, promised)) return store_chunk(at, width, chunk);
  store_word(at, promised, chunk.x);
  if (width > 4) store_word(at + 4, promised, chunk.y);
  if (width > 8) store_word(at + 8, promised, chunk.z);
  if (width > 8) store_word(at + 12, promised, chunk.w);
}

}  // namespace batchgemm
