#ifndef CIA_ODEINT_TEST_SUPPORT_READING_HPP
#define CIA_ODEINT_TEST_SUPPORT_READING_HPP

#include "files.hpp"

inline void check(const std::string& bytes, const std::string& expected,
                  const cia::read_options& options = {}) {
    BOOST_TEST_CONTEXT("reading: " << bytes) {
        try {
            BOOST_TEST(links_in(parse(bytes, options)) == expected);
        } catch (const cia::read_error& error) {
            BOOST_ERROR(error.what());
        }
    }
}

inline void refused(const std::string& bytes, const std::string& cause,
                    const cia::read_options& options = {}) {
    BOOST_TEST_CONTEXT("reading: " << bytes.substr(0, 200)) {
        BOOST_TEST(throws<cia::read_error>(cause, [&] { parse(bytes, options); }));
    }
}

inline cia::read_options with(const std::function<void(cia::read_options&)>& change) {
    cia::read_options options;
    change(options);
    return options;
}

inline cia::read_options as(cia::file_format format) {
    return with([&](auto& o) { o.format = format; });
}

inline std::string gzipped(std::string bytes) {
    z_stream stream{};
    deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
    std::string packed(bytes.size() + 100, '\0');
    stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
    stream.avail_in = static_cast<uInt>(bytes.size());
    stream.next_out = reinterpret_cast<Bytef*>(packed.data());
    stream.avail_out = static_cast<uInt>(packed.size());
    deflate(&stream, Z_FINISH);
    packed.resize(stream.total_out);
    deflateEnd(&stream);
    return packed;
}

inline bool has_note(const std::string& bytes, const std::string& part,
                     const cia::read_options& options = {}) {
    const std::vector<std::string> notes = parse(bytes, options).notes;
    return std::any_of(notes.begin(), notes.end(),
                       [&](const std::string& note) { return has(note, part); });
}

#endif
