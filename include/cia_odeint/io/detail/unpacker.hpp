#ifndef CIA_ODEINT_IO_DETAIL_UNPACKER_HPP
#define CIA_ODEINT_IO_DETAIL_UNPACKER_HPP

#include <cia_odeint/detail/text/strings.hpp>

#include <zlib.h>

#include <cstddef>
#include <new>
#include <string_view>

#if defined(CIA_ODEINT_HAS_BZIP2)
#include <bzlib.h>
#endif

namespace cia_odeint::detail {

/// What one step of decompression did.
struct unpacked_step {
    enum class outcome { goes_on, ended, damaged };

    std::size_t taken;
    std::size_t given;
    outcome state;
};

inline bool is_gzip(std::string_view start) {
    return starts_with(start, "\x1F\x8B");
}

/// Decompresses one member of a gzip file.
class gzip_stream {
public:
    static constexpr const char* name = "gzip";

    gzip_stream() {
        if (inflateInit2(&stream_, 16 + MAX_WBITS) != Z_OK)
            throw std::bad_alloc();
    }
    gzip_stream(const gzip_stream&) = delete;
    gzip_stream& operator=(const gzip_stream&) = delete;
    ~gzip_stream() { inflateEnd(&stream_); }

    unpacked_step step(char* from, unsigned offered, char* to, unsigned room) {
        using outcome = unpacked_step::outcome;
        stream_.next_in = reinterpret_cast<Bytef*>(from);
        stream_.avail_in = offered;
        stream_.next_out = reinterpret_cast<Bytef*>(to);
        stream_.avail_out = room;
        const int status = inflate(&stream_, Z_NO_FLUSH);
        return {offered - stream_.avail_in, room - stream_.avail_out,
                status == Z_STREAM_END                    ? outcome::ended
                : status == Z_OK || status == Z_BUF_ERROR ? outcome::goes_on
                                                          : outcome::damaged};
    }

private:
    z_stream stream_{};
};

inline bool is_bzip2(std::string_view start) {
    return start.size() >= 10 && starts_with(start, "BZh") && start.substr(4, 6) == "1AY&SY";
}

#if defined(CIA_ODEINT_HAS_BZIP2)
/// Decompresses one member of a bzip2 file.
class bzip2_stream {
public:
    static constexpr const char* name = "bzip2";

    bzip2_stream() {
        if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK)
            throw std::bad_alloc();
    }
    bzip2_stream(const bzip2_stream&) = delete;
    bzip2_stream& operator=(const bzip2_stream&) = delete;
    ~bzip2_stream() { BZ2_bzDecompressEnd(&stream_); }

    unpacked_step step(char* from, unsigned offered, char* to, unsigned room) {
        using outcome = unpacked_step::outcome;
        stream_.next_in = from;
        stream_.avail_in = offered;
        stream_.next_out = to;
        stream_.avail_out = room;
        const int status = BZ2_bzDecompress(&stream_);
        return {offered - stream_.avail_in, room - stream_.avail_out,
                status == BZ_STREAM_END ? outcome::ended
                : status == BZ_OK       ? outcome::goes_on
                                        : outcome::damaged};
    }

private:
    bz_stream stream_{};
};
#endif

} // namespace cia_odeint::detail

#endif
