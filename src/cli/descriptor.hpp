// File descriptors: ownership, and reads and writes that survive a signal.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <string>
#include <string_view>
#include <utility>

namespace ellcone::cli {

class Descriptor {
 public:
  /// A negative number stands for none.
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }
  /// Never one of the three standard descriptors, even if those are closed.
  static Descriptor copy_of(int number) { return Descriptor(fcntl(number, F_DUPFD, STDERR_FILENO + 1)); }
  int get() const { return number_; }

 private:
  int number_;
};

/// Appends to `bytes`, and returns what read() does.
inline ssize_t read_some(int descriptor, std::string& bytes) {
  std::array<char, 1 << 16> buffer;
  ssize_t count = 0;
  do {
    count = read(descriptor, buffer.data(), buffer.size());
  } while (count < 0 && errno == EINTR);
  if (count > 0) bytes.append(buffer.data(), count);
  return count;
}

/// On failure errno says why.
inline bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

}  // namespace ellcone::cli
