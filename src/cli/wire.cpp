#include "cli/wire.hpp"

#include <cstring>
#include <stdexcept>
#include <type_traits>

namespace ellcone::cli {

/// Stands for a field of any type in a test of syntax; it is never converted.
struct Anything {
  template <typename T>
  operator T() const&;
};

namespace {

// Fields are found by structured bindings rather than listed, so that a new one cannot be lost on the way.

template <typename Struct, typename... Fields>
constexpr std::size_t field_count() {
  if constexpr (requires { Struct{Fields{}..., Anything{}}; }) {
    return field_count<Struct, Fields..., Anything>();
  } else {
    return sizeof...(Fields);
  }
}

template <typename Struct, typename Visit>
void visit_fields(Struct& value, const Visit& visit) {
  constexpr std::size_t count = field_count<Struct>();
  static_assert(count >= 2 && count <= 16, "add a line below for a struct of this size");
#define ELLCONE_FIELDS(size, ...)  \
  if constexpr (count == (size)) { \
    auto& [__VA_ARGS__] = value;   \
    visit(__VA_ARGS__);            \
  }
  ELLCONE_FIELDS(2, a, b)
  ELLCONE_FIELDS(3, a, b, c)
  ELLCONE_FIELDS(4, a, b, c, d)
  ELLCONE_FIELDS(5, a, b, c, d, e)
  ELLCONE_FIELDS(6, a, b, c, d, e, f)
  ELLCONE_FIELDS(7, a, b, c, d, e, f, g)
  ELLCONE_FIELDS(8, a, b, c, d, e, f, g, h)
  ELLCONE_FIELDS(9, a, b, c, d, e, f, g, h, i)
  ELLCONE_FIELDS(10, a, b, c, d, e, f, g, h, i, j)
  ELLCONE_FIELDS(11, a, b, c, d, e, f, g, h, i, j, k)
  ELLCONE_FIELDS(12, a, b, c, d, e, f, g, h, i, j, k, l)
  ELLCONE_FIELDS(13, a, b, c, d, e, f, g, h, i, j, k, l, m)
  ELLCONE_FIELDS(14, a, b, c, d, e, f, g, h, i, j, k, l, m, n)
  ELLCONE_FIELDS(15, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o)
  ELLCONE_FIELDS(16, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p)
#undef ELLCONE_FIELDS
}

/// Moves a value through `channel`, in whichever direction that goes.
template <typename Channel, typename Value>
void transfer(Channel& channel, Value& value) {
  const auto each = [&](auto&... parts) { (transfer(channel, parts), ...); };
  if constexpr (std::is_trivially_copyable_v<Value>) {
    channel.copy(&value, sizeof value);
  } else if constexpr (requires { value.resize(0); }) {
    std::size_t size = value.size();
    each(size);
    value.resize(size);
    if constexpr (std::is_trivially_copyable_v<typename Value::value_type>) {
      if (size > 0) channel.copy(value.data(), size * sizeof value[0]);
    } else {
      for (auto& element : value) each(element);
    }
  } else if constexpr (requires { value.has_value(); }) {
    bool present = value.has_value();
    each(present);
    if (present) each(value ? *value : value.emplace());
  } else if constexpr (requires { value.first; }) {
    each(value.first, value.second);
  } else {
    visit_fields(value, each);
  }
}

struct Writer {
  std::string bytes;
  void copy(const void* data, std::size_t size) { bytes.append(static_cast<const char*>(data), size); }
};

struct Reader {
  std::string_view bytes;
  void copy(void* data, std::size_t size) {
    if (size > bytes.size()) throw std::runtime_error("its report is cut short");
    std::memcpy(data, bytes.data(), size);
    bytes.remove_prefix(size);
  }
};

}  // namespace

std::string to_wire(FileReport report) {
  Writer writer;
  transfer(writer, report);
  return std::move(writer.bytes);
}

FileReport from_wire(std::string_view bytes) {
  FileReport report;
  Reader reader{bytes};
  transfer(reader, report);
  return report;
}

}  // namespace ellcone::cli
