#ifndef CIA_ODEINT_IO_DETAIL_MAT_ELEMENTS_HPP
#define CIA_ODEINT_IO_DETAIL_MAT_ELEMENTS_HPP

#include <cia_odeint/detail/index.hpp>
#include <cia_odeint/io/detail/text_file.hpp>

#include <boost/endian/conversion.hpp>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <string>
#include <string_view>

namespace cia_odeint::detail {

/// Checks a MATLAB 5 file before matio gets it, which trusts the sizes in it and knows no limits.
/// The result is the same file, unpacked, with only its arrays of numbers, its structs and its
/// cells.
class mat_elements {
public:
    explicit mat_elements(const text_file& file)
        : file_(file), is_big_endian_(file.text.size() >= 128 && file.text[126] == 'M') {}

    std::string checked() {
        if (file_.text.size() < 128)
            fail_damaged();
        std::string result = file_.text.substr(0, 128);
        for (std::string_view rest = std::string_view(file_.text).substr(128); rest.size() >= 8;) {
            const element next = take(rest);
            const std::string unpacked =
                next.type == compressed ? inflated(next.data) : std::string();
            std::string_view whole = next.type == compressed ? unpacked : next.whole;
            const element inner = take(whole);
            copy_matrix(inner, 0, result);
        }
        return result;
    }

private:
    enum : std::uint32_t { matrix = 14, compressed = 15 };
    enum : std::uint32_t { cells = 1, structure = 2, characters = 4, sparse = 5, last_number = 15 };

    struct element {
        std::uint32_t type;
        std::string_view data;
        std::string_view whole;
    };

    [[noreturn]] void fail_damaged() const {
        file_.fail(0, "the MATLAB file is cut off or damaged");
    }

    std::uint32_t word(std::string_view bytes, std::size_t index) const {
        if (bytes.size() < 4 * index + 4)
            fail_damaged();
        const auto* at = reinterpret_cast<const unsigned char*>(bytes.data()) + 4 * index;
        return is_big_endian_ ? boost::endian::load_big_u32(at)
                              : boost::endian::load_little_u32(at);
    }

    /// One of up to four bytes has its size and its type in one word.
    element take(std::string_view& rest) const {
        const std::uint32_t tag = word(rest, 0);
        const bool is_small = tag >> 16U != 0;
        const std::size_t start = is_small ? 4 : 8;
        const std::size_t size = is_small ? tag >> 16U : word(rest, 1);
        if (rest.size() < start + size || (is_small && size > 4))
            fail_damaged();
        const element found{tag & 0xffffU, rest.substr(start, size), rest.substr(0, start + size)};
        rest.remove_prefix(std::min(
            rest.size(), found.type == compressed ? start + size : round_up(start + size, 8)));
        return found;
    }

    /// The values that an element of numbers holds.
    std::size_t count_in(const element& one) const {
        constexpr std::array<std::size_t, 14> widths{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
        if (one.type >= widths.size() || widths[one.type] == 0)
            fail_damaged();
        return one.data.size() / widths[one.type];
    }

    void append_word(std::string& out, std::size_t value) const {
        for (unsigned k = 0; k < 4; ++k)
            out += static_cast<char>(value >> (8 * (is_big_endian_ ? 3 - k : k)));
    }

    /// Appends what may hold a network. Within a struct or a cell, an empty array stands for what
    /// matio would have to guess at, such as an object or a function.
    void copy_matrix(const element& one, std::size_t depth, std::string& out) const {
        const std::size_t start = out.size();
        out.append(8, '\0');
        const bool is_kept = one.type == matrix && copy_content(one.data, depth, out);
        out.resize(is_kept ? round_up(out.size(), 8) : start + (depth > 0 ? 8 : 0));
        if (out.size() == start)
            return;
        std::string tag;
        append_word(tag, matrix);
        append_word(tag, out.size() - start - 8);
        out.replace(start, 8, tag);
    }

    bool copy_content(const std::string_view whole, std::size_t depth, std::string& out) const {
        std::string_view rest = whole;
        if (depth > file_.limits.nesting)
            file_.fail(0, "its structs nest deeper than the limit of ", file_.limits.nesting);
        if (rest.empty())
            return false;
        const element flags = take(rest);
        const std::uint32_t kind = word(flags.data, 0) & 0xffU;
        if (kind > last_number || kind == 0 || kind == 3 || kind == characters)
            return false;
        const element extents = take(rest);
        double size = 1;
        for (std::size_t axis = 0; axis < extents.data.size() / 4; ++axis)
            size *= word(extents.data, axis);
        if (flags.data.size() != 8 || extents.type != 5 || extents.data.size() < 8 ||
            take(rest).type != 1)
            fail_damaged();
        if (kind == sparse)
            check_sparse(rest, word(flags.data, 1));
        if (kind > sparse && size > to_double(count_in(take(rest))))
            fail_damaged();
        if (kind > structure) {
            out.append(whole);
            return true;
        }
        if (kind == structure) {
            const std::uint32_t name_length = word(take(rest).data, 0);
            const std::size_t names = take(rest).data.size();
            size *= name_length > 0 ? to_double(names / name_length) : 0;
        }
        out.append(whole.substr(0, whole.size() - rest.size()));
        for (; !rest.empty(); --size)
            copy_matrix(take(rest), depth + 1, out);
        return size == 0;
    }

    void check_sparse(std::string_view rest, std::size_t most) const {
        const std::size_t bytes = rest.size();
        for (int array = 0; array < 3; ++array)
            count_in(take(rest));
        if (most > bytes + file_.limits.unlisted_nodes)
            fail_damaged();
    }

    std::string inflated(std::string_view packed) {
        constexpr std::size_t chunk = std::size_t{1} << 16;
        z_stream stream{};
        if (inflateInit(&stream) != Z_OK)
            throw std::bad_alloc();
        const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
        stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
        stream.avail_in = static_cast<uInt>(packed.size());
        std::string bytes;
        for (int status = Z_OK; status != Z_STREAM_END;) {
            bytes.resize(bytes.size() + chunk);
            stream.next_out = reinterpret_cast<Bytef*>(&bytes[bytes.size() - chunk]);
            stream.avail_out = chunk;
            status = inflate(&stream, Z_NO_FLUSH);
            if (status != Z_OK && status != Z_STREAM_END)
                fail_damaged();
            bytes.resize(bytes.size() - stream.avail_out);
            file_.require_expansion(unpacked_ += chunk - stream.avail_out, file_.text.size());
        }
        return bytes;
    }

    const text_file& file_;
    bool is_big_endian_;
    std::size_t unpacked_ = 0;
};

} // namespace cia_odeint::detail

#endif
