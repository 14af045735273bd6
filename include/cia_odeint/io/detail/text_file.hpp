#ifndef CIA_ODEINT_IO_DETAIL_TEXT_FILE_HPP
#define CIA_ODEINT_IO_DETAIL_TEXT_FILE_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/text/encoding.hpp>
#include <cia_odeint/io/detail/foreign_formats.hpp>
#include <cia_odeint/io/detail/mat4_header.hpp>
#include <cia_odeint/io/detail/unpacker.hpp>
#include <cia_odeint/io/detail/xml_encoding.hpp>
#include <cia_odeint/io/errors.hpp>
#include <cia_odeint/io/read_options.hpp>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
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
            if (text.size() <= chunk && !is_gzip(text) && !is_bzip2(text))
                require_text(text);
        }
        if (in.bad())
            fail(0, "cannot read it: ", std::strerror(errno));
        const std::string packing = unpack();
        if (!is_binary) {
            const std::string declared = decode_declared(text, name);
            const std::string found = decode(text);
            encoding = declared.empty() ? found : declared;
        }
        if (const std::size_t zero = text.find('\0'); !is_binary && zero != std::string::npos)
            fail(line_at(zero), "this is not a text file: it has a NUL character");
        encoding += (encoding.empty() || packing.empty() ? "" : ", ") + packing;
    }

    /// Returns the name of the compression, if there was any.
    std::string unpack() {
        if (is_gzip(text))
            return unpack_with<gzip_stream>();
        if (!is_bzip2(text))
            return {};
#if defined(CIA_ODEINT_HAS_BZIP2)
        return unpack_with<bzip2_stream>();
#else
        fail(0, "this is compressed by bzip2, but the program was built without it (Debian: "
                "libbz2-dev); install it and build again, or decompress the file");
#endif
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
        const char* kind = starts_with(start, "PK\3\4")                   ? "a zip archive"
                           : starts_with(start, "\x93NUMPY")              ? "NumPy's npy"
                           : is_matlab_5(start) || mat4_header::at(start) ? "a MATLAB file"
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

    /// Members may follow one another, and zeros may follow the last.
    template <class Stream>
    std::string unpack_with() {
        using outcome = unpacked_step::outcome;
        std::string packed = std::exchange(text, {});
        for (std::size_t used = 0; packed.find_first_not_of('\0', used) != std::string::npos;) {
            Stream stream;
            for (unpacked_step step{}; step.state != outcome::ended; used += step.taken) {
                const auto offered = static_cast<unsigned>(std::min(chunk, packed.size() - used));
                append([&](char* free) {
                    step = stream.step(packed.data() + used, offered, free, chunk);
                    return step.given;
                });
                if (step.state == outcome::damaged)
                    fail(0, "the ", Stream::name, " data is damaged");
                if (step.state == outcome::goes_on && step.taken + step.given == 0)
                    fail(0, "the ", Stream::name, " data ends early");
                if (text.size() <= chunk)
                    require_text(text);
                require_expansion(text.size(), used + step.taken);
            }
        }
        return Stream::name;
    }

    binary_files binary_;
};

} // namespace cia_odeint::detail

#endif
