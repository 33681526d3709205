#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

// Values as bytes, for another thread or machine. A double keeps every bit, NaN included.
namespace adlm {

using Bytes = std::vector<char>;

/// What can be copied as it lies in memory, and is valid whatever its bytes are.
template <class T>
concept Plain = std::is_trivially_copyable_v<T> && !std::is_pointer_v<T> &&
                !std::is_same_v<T, bool> && !std::is_enum_v<T>;

/// Bytes that are not what they should be.
class Garbled : public std::runtime_error {
 public:
  explicit Garbled(const std::string& what) : std::runtime_error("a garbled message: " + what) {}
};

class ByteWriter {
 public:
  explicit ByteWriter(Bytes& bytes) : bytes_(&bytes) {}

  template <Plain T>
  void put(const T& value) {
    put_bytes(&value, sizeof value);
  }
  void put_flag(bool flag) { put<std::uint8_t>(flag ? 1 : 0); }

  /// Writes the length, and then the items.
  template <class List>
  requires Plain<typename List::value_type>
  void put_list(const List& list) {
    put<std::uint64_t>(list.size());
    put_bytes(list.data(), list.size() * sizeof(typename List::value_type));
  }

  void put_bytes(const void* first, std::size_t count) {
    const auto* bytes = static_cast<const char*>(first);
    bytes_->insert(bytes_->end(), bytes, bytes + count);
  }

 private:
  Bytes* bytes_;
};

/// Never reads past the end, and never takes more memory than the bytes could fill. Throws Garbled.
class ByteReader {
 public:
  explicit ByteReader(std::span<const char> bytes) : rest_(bytes) {}

  bool empty() const { return rest_.empty(); }

  template <Plain T>
  T get() {
    T value;
    std::memcpy(static_cast<void*>(&value), take(sizeof value).data(), sizeof value);
    return value;
  }
  bool get_flag() { return get<std::uint8_t>() != 0; }

  /// A number that must be less than `end`.
  template <Plain T>
  T get_below(std::uint64_t end) {
    const T value = get<T>();
    if (value >= end)
      throw Garbled("a number is out of range");
    return value;
  }

  /// The length of a list whose items each take at least so many bytes.
  std::size_t get_count(std::size_t item_bytes = 1) {
    const auto count = get<std::uint64_t>();
    if (count > rest_.size() / item_bytes)
      throw Garbled("a list is longer than its message");
    return count;
  }

  template <Plain T>
  std::vector<T> get_list() {
    std::vector<T> list(get_count(sizeof(T)));
    fill(std::span(list));
    return list;
  }

  std::string get_text() {
    const auto letters = take(get_count());
    return {letters.begin(), letters.end()};
  }

  template <Plain T>
  void fill(std::span<T> items) {
    if (!items.empty())
      std::memcpy(static_cast<void*>(items.data()), take(items.size_bytes()).data(),
                  items.size_bytes());
  }

  std::span<const char> take(std::size_t count) {
    if (count > rest_.size())
      throw Garbled("it ends too soon");
    const auto taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }

 private:
  std::span<const char> rest_;
};

}  // namespace adlm
