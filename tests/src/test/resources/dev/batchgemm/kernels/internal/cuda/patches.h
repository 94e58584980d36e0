// Finds the functions of a loaded library, those that it does not export too, and replaces them.
#pragma once

#include <elf.h>
#include <fcntl.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <string>

namespace patches {

// Calls visit(name, address) for each function of the loaded library whose path ends so.
template <class Visit>
void for_each_function(const char* ending, Visit visit) {
  struct Search {
    const char* ending;
    std::string path;
    char* base;
  } found{ending, "", nullptr};
  dl_iterate_phdr(
      [](dl_phdr_info* info, size_t, void* data) {
        Search& search = *static_cast<Search*>(data);
        const char* name = std::strrchr(info->dlpi_name, '/');
        if (name == nullptr || std::strcmp(name + 1, search.ending) != 0) return 0;
        search.path = info->dlpi_name;
        search.base = reinterpret_cast<char*>(info->dlpi_addr);
        return 1;
      },
      &found);
  const int file = open(found.path.c_str(), O_RDONLY);
  const size_t bytes = lseek(file, 0, SEEK_END);
  char* image = static_cast<char*>(mmap(nullptr, bytes, PROT_READ, MAP_PRIVATE, file, 0));
  const auto& header = *reinterpret_cast<Elf64_Ehdr*>(image);
  const auto* sections = reinterpret_cast<Elf64_Shdr*>(image + header.e_shoff);
  for (const Elf64_Shdr* table = sections; table < sections + header.e_shnum; table++) {
    if (table->sh_type != SHT_SYMTAB) continue;
    const char* names = image + sections[table->sh_link].sh_offset;
    const auto* symbols = reinterpret_cast<Elf64_Sym*>(image + table->sh_offset);
    for (size_t i = 0; i < table->sh_size / sizeof *symbols; i++) {
      if (ELF64_ST_TYPE(symbols[i].st_info) == STT_FUNC && symbols[i].st_shndx != SHN_UNDEF) {
        visit(std::string(names + symbols[i].st_name), found.base + symbols[i].st_value);
      }
    }
  }
  munmap(image, bytes);
  close(file);
}

// Overwrites a function's start, in this process's memory only, with an x86-64 jump.
inline void redirect(char* function, const void* to) {
  unsigned char jump[14] = {0xff, 0x25};  // jmp *0(%rip), and then the address.
  std::memcpy(jump + 6, &to, sizeof to);
  const size_t offset = reinterpret_cast<uintptr_t>(function) % getpagesize();
  mprotect(function - offset, offset + sizeof jump, PROT_READ | PROT_WRITE | PROT_EXEC);
  std::memcpy(function, jump, sizeof jump);
}

}  // namespace patches
