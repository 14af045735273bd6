#ifndef CIA_ODEINT_IO_CHECKPOINT_HPP
#define CIA_ODEINT_IO_CHECKPOINT_HPP

#include <cia_odeint/detail/text/strings.hpp>
#include <cia_odeint/io/output_file.hpp>

#include <boost/endian/conversion.hpp>
#include <zlib.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

namespace cia_odeint {

/// Named texts and arrays, stored bit for bit. doc/files.md gives the format.
struct checkpoint {
    std::map<std::string, std::string> texts;
    std::map<std::string, std::vector<double>> arrays;
};

namespace detail {

inline constexpr std::string_view checkpoint_mark = "cia_odeint checkpoint\n";
inline constexpr std::uint64_t checkpoint_version = 1;

inline std::uint64_t checksum(std::string_view bytes) {
    return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

inline void append_word(std::string& bytes, std::uint64_t word) {
    std::array<unsigned char, 8> little{};
    boost::endian::store_little_u64(little.data(), word);
    bytes.append(little.begin(), little.end());
}

inline checkpoint parse_checkpoint(std::string_view whole, const std::string& name) {
    std::string_view rest = whole;
    const auto take = [&](std::uint64_t count, std::size_t width) {
        if (count > rest.size() / width)
            throw read_error(name, 0, "the checkpoint is cut off or damaged");
        const std::string_view taken = rest.substr(0, count * width);
        rest.remove_prefix(taken.size());
        return taken;
    };
    const auto word_in = [](std::string_view bytes, std::size_t i) {
        return boost::endian::load_little_u64(
            reinterpret_cast<const unsigned char*>(&bytes[8 * i]));
    };
    const auto word = [&] { return word_in(take(1, 8), 0); };
    if (!starts_with(whole, checkpoint_mark))
        throw read_error(name, 0, "this is not a checkpoint");
    take(checkpoint_mark.size(), 1);
    if (const std::uint64_t version = word(); version != checkpoint_version)
        throw read_error(name, 0,
                         message("this checkpoint has format ", version,
                                 ", but this release reads format ", checkpoint_version));
    checkpoint result;
    for (std::uint64_t left = word(); left > 0; --left) {
        std::string& text = result.texts[std::string(take(word(), 1))];
        text = take(word(), 1);
    }
    for (std::uint64_t left = word(); left > 0; --left) {
        std::vector<double>& values = result.arrays[std::string(take(word(), 1))];
        const std::string_view bytes = take(word(), 8);
        values.resize(bytes.size() / 8);
        for (std::size_t i = 0; i < values.size(); ++i) {
            const std::uint64_t bits = word_in(bytes, i);
            std::memcpy(&values[i], &bits, 8);
        }
    }
    const std::uint64_t expected = checksum(whole.substr(0, whole.size() - rest.size()));
    if (word() != expected || !rest.empty())
        throw read_error(name, 0, "the checkpoint is damaged: its checksum does not match");
    return result;
}

} // namespace detail

inline void write_checkpoint(const std::filesystem::path& path, const checkpoint& content) {
    std::string bytes(detail::checkpoint_mark);
    const auto append_text = [&](const std::string& text) {
        detail::append_word(bytes, text.size());
        bytes += text;
    };
    detail::append_word(bytes, detail::checkpoint_version);
    detail::append_word(bytes, content.texts.size());
    for (const auto& [name, text] : content.texts) {
        append_text(name);
        append_text(text);
    }
    detail::append_word(bytes, content.arrays.size());
    for (const auto& [name, values] : content.arrays) {
        append_text(name);
        detail::append_word(bytes, values.size());
        for (const double value : values) {
            std::uint64_t bits = 0;
            std::memcpy(&bits, &value, 8);
            detail::append_word(bytes, bits);
        }
    }
    detail::append_word(bytes, detail::checksum(bytes));
    output_file file(path);
    file.write(bytes);
    file.commit();
}

/// Throws read_error if the file is damaged, or of a later format.
inline checkpoint read_checkpoint(const std::filesystem::path& path) {
    const std::ifstream in(path, std::ios::binary);
    if (!in)
        throw read_error(path.string(), 0,
                         detail::message("cannot open it: ", std::strerror(errno)));
    std::ostringstream bytes;
    bytes << in.rdbuf();
    return detail::parse_checkpoint(bytes.str(), path.string());
}

} // namespace cia_odeint

#endif
