#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_NPY_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_NPY_HPP

#include <cia_odeint/detail/plain_vector.hpp>
#include <cia_odeint/io/detail/array_choice.hpp>
#include <cia_odeint/io/detail/format/network_format.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// A view of one of NumPy's arrays. Its header is only searched, and never evaluated.
class npy_array {
public:
    npy_array(std::string_view bytes, const text_file& file) : file_(file) {
        const std::size_t word = bytes.size() > 6 && bytes[6] == 1 ? 2 : 4;
        if (!starts_with(bytes, "\x93NUMPY") || bytes.size() < 8 + word)
            fail_damaged();
        const auto length = static_cast<std::size_t>(whole_at(bytes.data() + 8, word, false));
        if (length > bytes.size() - 8 - word)
            fail_damaged();
        header_ = bytes.substr(8 + word, length);
        data_ = bytes.substr(8 + word + length);
        by_columns = starts_with(after("fortran_order"), "True");
        const std::string_view described = after("descr");
        if (described.size() > 3 && described[0] != '[') {
            is_big_endian_ = described[1] == '>';
            kind_ = described[2];
            width_ =
                parse_whole<std::size_t>(described.substr(3, described.find(described[0], 1) - 3))
                    .value_or(0);
        }
        read_shape();
    }

    std::vector<std::uint64_t> shape;
    bool by_columns = false;

    bool is_real() const {
        return (kind_ == 'f' ? width_ > 1 : kind_ == 'b' || kind_ == 'i' || kind_ == 'u') &&
               (width_ == 1 || width_ == 2 || width_ == 4 || width_ == 8);
    }

    /// Must precede the use of its numbers. Returns their count.
    std::size_t require_numbers() const {
        if (kind_ == 'O')
            file_.fail(0, "the array holds Python objects, which are never unpickled; save "
                          "numbers, or use scipy.sparse.save_npz");
        if (!is_real())
            file_.fail(0, "the array's type is ", quoted_text(after("descr").substr(0, 6)),
                       "; save it with .astype(float)");
        double count = 1;
        for (const std::uint64_t extent : shape)
            count *= static_cast<double>(extent);
        if (!(count <= to_double(data_.size() / width_)))
            file_.fail(0,
                       "the array has fewer values than its shape says; the file may be cut off");
        return static_cast<std::size_t>(count);
    }

    double operator()(std::size_t index) const {
        const std::uint64_t bits = whole_at(data_.data() + index * width_, width_, is_big_endian_);
        if (kind_ == 'f')
            return width_ == 8 ? same_bits<double>(bits)
                   : width_ == 4
                       ? static_cast<double>(same_bits<float>(static_cast<std::uint32_t>(bits)))
                       : from_half(bits);
        const std::uint64_t sign = kind_ == 'i' ? std::uint64_t{1} << (8 * width_ - 1) : 0;
        return (bits & sign) != 0 ? -static_cast<double>((~bits & (sign - 1)) + 1)
                                  : static_cast<double>(bits);
    }

    /// Where the value with this index lies along an axis.
    std::size_t index_along(std::size_t axis, std::size_t index) const {
        for (std::size_t other = 0; other < shape.size(); ++other)
            if (by_columns ? other < axis : other > axis)
                index /= shape[other];
        return index % shape[axis];
    }

    /// Of an array of one short word.
    std::string text() const {
        std::string word(data_.substr(0, 64));
        word.erase(std::remove(word.begin(), word.end(), '\0'), word.end());
        return word;
    }

    void add_as(const array_choice& choice) const {
        require_numbers();
        choice.add_dense(*this, by_columns, false);
    }

private:
    [[noreturn]] void fail_damaged() const {
        file_.fail(0, "the header of NumPy's array is cut off or damaged");
    }

    static std::uint64_t whole_at(const char* bytes, std::size_t width, bool is_big_endian) {
        std::uint64_t bits = 0;
        for (std::size_t k = 0; k < width; ++k)
            bits =
                bits << 8U | static_cast<unsigned char>(bytes[is_big_endian ? k : width - 1 - k]);
        return bits;
    }

    static double from_half(std::uint64_t bits) {
        const auto exponent = static_cast<int>(bits >> 10U & 31U);
        const auto fraction = static_cast<double>(bits & 1023U);
        const double size = exponent == 31 ? (fraction == 0 ? HUGE_VAL : std::nan(""))
                                           : std::ldexp(fraction + (exponent > 0 ? 1024 : 0),
                                                        std::max(exponent, 1) - 25);
        return bits >> 15U != 0 ? -size : size;
    }

    /// The header from a key's value on.
    std::string_view after(std::string_view key) const {
        const std::size_t colon = header_.find(':', header_.find(key));
        if (colon == std::string_view::npos)
            fail_damaged();
        return trimmed(header_.substr(colon + 1));
    }

    void read_shape() {
        std::string_view rest = after("shape");
        if (!starts_with(rest, "(") || !contains(rest, ")"))
            fail_damaged();
        for (rest = trimmed(rest.substr(1, rest.find(')') - 1)); !rest.empty();) {
            const std::string_view item = rest.substr(0, rest.find(','));
            const auto extent = parse_whole<std::uint64_t>(trimmed(item.substr(0, item.find('L'))));
            if (!extent || shape.size() == 64)
                fail_damaged();
            shape.push_back(*extent);
            rest = trimmed(rest.substr(std::min(rest.size(), item.size() + 1)));
        }
    }

    const text_file& file_;
    std::string_view header_;
    std::string_view data_;
    char kind_ = 0;
    std::size_t width_ = 0;
    bool is_big_endian_ = false;
};

inline constexpr network_format npy_format{
    file_format::npy,
    [](const file_start& start, const read_options& /*options*/) {
        return starts_with(start.file.text, "\x93NUMPY");
    },
    [](link_collector& links) {
        links.format = "NumPy's array";
        const npy_array array(links.file.text, links.file);
        const std::vector<named_array> only{{"", array.shape}};
        array.add_as(array_choice(links, only));
    }};

} // namespace cia_odeint::detail

#endif
