#ifndef CIA_ODEINT_IO_DETAIL_TEXT_FILE_HPP
#define CIA_ODEINT_IO_DETAIL_TEXT_FILE_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/text/encoding.hpp>
#include <cia_odeint/io/detail/foreign_formats.hpp>
#include <cia_odeint/io/errors.hpp>
#include <cia_odeint/io/read_options.hpp>

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <memory>
#include <string>
#include <utility>

namespace cia_odeint::detail {

/// Whether a reader takes NumPy's, MATLAB's and zip files too.
enum class binary_files { refused, kept };

/// A whole file, decompressed, and as UTF-8 unless it is binary. Every reader starts from one.
class text_file {
public:
    text_file(std::istream& in, std::string file_name, const read_limits& bounds,
              binary_files binary = binary_files::refused)
        : name(std::move(file_name)), limits(bounds), binary_(binary) {
        load(in);
    }

    /// "-" is the standard input.
    text_file(const std::filesystem::path& path, const read_limits& bounds,
              binary_files binary = binary_files::refused)
        : name(path == "-" ? "standard input" : path.string()), limits(bounds), binary_(binary) {
        if (path == "-") {
            load(std::cin);
            return;
        }
        std::error_code unknown;
        if (std::filesystem::is_directory(path, unknown))
            fail(0, "this is a folder, not a file");
        std::ifstream in(path, std::ios::binary);
        if (!in)
            fail(0, "cannot open it: ", std::strerror(errno));
        if (const auto size = std::filesystem::file_size(path, unknown); !unknown) {
            require_size(size);
            text.reserve(size + chunk);
            advise_huge_pages(text.data(), text.capacity());
        }
        load(in);
    }

    template <class... Parts>
    [[noreturn]] void fail(std::size_t line, const Parts&... parts) const {
        throw read_error(name, line, message(parts...));
    }

    std::size_t line_at(std::size_t offset) const {
        const char* first = text.data();
        return 1 + static_cast<std::size_t>(
                       std::count(first, first + std::min(offset, text.size()), '\n'));
    }

    /// Refuses data that has grown to this size from so many packed bytes, if that is beyond a
    /// limit.
    void require_expansion(std::size_t bytes, std::size_t packed) const {
        require_size(bytes);
        if (bytes > std::size_t{256} << 20 && bytes / limits.expansion > packed)
            fail(0, "it expands more than the limit of ", limits.expansion, " times");
    }

    std::string name;
    read_limits limits;
    std::string text;
    std::string encoding; ///< Empty for plain UTF-8.
    bool is_binary = false;

private:
    static constexpr std::size_t chunk = std::size_t{1} << 16;

    void load(std::istream& in) {
        while (in) {
            append([&](char* free) {
                return static_cast<std::size_t>(in.read(free, chunk).gcount());
            });
            if (text.size() <= chunk && !starts_with(text, "\x1F\x8B"))
                require_text(text);
        }
        if (in.bad())
            fail(0, "cannot read it: ", std::strerror(errno));
        const bool compressed = starts_with(text, "\x1F\x8B");
        if (compressed)
            inflate_all(std::exchange(text, {}));
        if (!is_binary)
            encoding = decode(text);
        if (const std::size_t zero = text.find('\0'); !is_binary && zero != std::string::npos)
            fail(line_at(zero), "this is not a text file: it has a NUL character");
        if (compressed)
            encoding += encoding.empty() ? "gzip" : ", gzip";
    }

    void append(function_ref<std::size_t(char*)> produce) {
        const std::size_t before = text.size();
        text.resize(before + chunk);
        text.resize(before + produce(&text[before]));
        require_size(text.size());
    }

    void require_size(std::size_t bytes) const {
        if (bytes > limits.bytes)
            fail(0, "it is larger than the limit of ", limits.bytes, " bytes");
    }

    /// Refuses other kinds of file by their first bytes, before the rest is read.
    void require_text(std::string_view start) {
        using namespace std::string_view_literals;
        if (const auto foreign = foreign_binary(start))
            fail(0, foreign->refusal());
        const char* kind = starts_with(start, "PK\3\4")      ? "a zip archive"
                           : starts_with(start, "\x93NUMPY") ? "NumPy's npy"
                           : is_matlab_5(start)              ? "a MATLAB file"
                                                             : nullptr;
        is_binary = kind != nullptr;
        if (is_binary && binary_ == binary_files::refused)
            fail(0, "this is ", kind, ", but it must be text; save it as CSV");
        if (!is_binary && contains(start.substr(0, chunk), "\0\0\0\0\0\0\0\0"sv))
            fail(0, "this is binary data of no format that is known here; save it as CSV");
    }

    static bool is_matlab_5(std::string_view start) {
        using namespace std::string_view_literals;
        return start.size() >= 128 && is_one_of(start.substr(124, 4), {"\0\1IM"sv, "\1\0MI"sv});
    }

    void inflate_all(std::string packed) {
        z_stream stream{};
        if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK)
            throw std::bad_alloc();
        const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
        int status = Z_OK;
        for (std::size_t used = 0;
             status != Z_STREAM_END || packed.find_first_not_of('\0', used) != std::string::npos;) {
            if (status == Z_STREAM_END) // Members may follow one another.
                inflateReset(&stream);
            const std::size_t offered = std::min(chunk, packed.size() - used);
            append([&](char* free) {
                stream.next_in = reinterpret_cast<Bytef*>(packed.data() + used);
                stream.avail_in = static_cast<uInt>(offered);
                stream.next_out = reinterpret_cast<Bytef*>(free);
                stream.avail_out = chunk;
                status = inflate(&stream, Z_NO_FLUSH);
                return chunk - stream.avail_out;
            });
            used += offered - stream.avail_in;
            if (status != Z_OK && status != Z_STREAM_END)
                fail(0, status == Z_BUF_ERROR ? "the gzip data ends early"
                                              : "the gzip data is damaged");
            if (text.size() <= chunk)
                require_text(text);
            require_expansion(text.size(), used);
        }
    }

    binary_files binary_;
};

} // namespace cia_odeint::detail

#endif
