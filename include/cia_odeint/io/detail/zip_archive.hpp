#ifndef CIA_ODEINT_IO_DETAIL_ZIP_ARCHIVE_HPP
#define CIA_ODEINT_IO_DETAIL_ZIP_ARCHIVE_HPP

#include <cia_odeint/io/detail/text_file.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#if defined(CIA_ODEINT_HAS_LIBZIP)
#include <zip.h>
#endif

namespace cia_odeint::detail {

/// A zip file in memory. Nothing is unpacked to the disk, and the file's limits hold for all that
/// is read.
class zip_archive {
public:
    std::vector<std::string> names;

#if defined(CIA_ODEINT_HAS_LIBZIP)
    explicit zip_archive(const text_file& file) : file_(file) {
        zip_error_t error;
        zip_error_init(&error);
        zip_source_t* source =
            zip_source_buffer_create(file.text.data(), file.text.size(), 0, &error);
        archive_.reset(source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, &error)
                                         : nullptr);
        const std::string cause = zip_error_strerror(&error);
        zip_error_fini(&error);
        if (!archive_) {
            zip_source_free(source);
            file.fail(0, "the zip archive is cut off or damaged: ", cause);
        }
        for (zip_int64_t k = 0; k < zip_get_num_entries(archive_.get(), 0); ++k) {
            const char* name = zip_get_name(archive_.get(), static_cast<zip_uint64_t>(k), 0);
            names.emplace_back(name != nullptr ? name : "");
        }
    }

    /// Of one of `names`, up to about so many bytes.
    std::string read(std::size_t member,
                     std::size_t most = std::numeric_limits<std::size_t>::max()) {
        constexpr std::size_t chunk = std::size_t{1} << 16;
        const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> in(
            zip_fopen_index(archive_.get(), member, 0), zip_fclose);
        if (!in)
            file_.fail(0, "cannot open ", quoted_text(names[member]),
                       " in it: ", zip_strerror(archive_.get()));
        std::string bytes;
        for (zip_int64_t count = 1; count > 0 && bytes.size() < most;) {
            const std::size_t before = bytes.size();
            bytes.resize(before + chunk);
            count = zip_fread(in.get(), &bytes[before], chunk);
            if (count < 0)
                file_.fail(0, quoted_text(names[member]),
                           " in it is damaged: ", zip_file_strerror(in.get()));
            bytes.resize(before + static_cast<std::size_t>(count));
            file_.require_expansion(unpacked_ += static_cast<std::size_t>(count),
                                    file_.text.size());
        }
        return bytes;
    }

private:
    const text_file& file_;
    std::unique_ptr<zip_t, void (*)(zip_t*)> archive_{nullptr, zip_discard};
    std::size_t unpacked_ = 0;
#else
    explicit zip_archive(const text_file& file) {
        file.fail(0, "this is a zip archive, but the program was built without libzip (Debian: "
                     "libzip-dev); install it and build again, or unpack the file");
    }

    static std::string read(std::size_t /*member*/, std::size_t /*most*/ = 0) {
        return {};
    }
#endif
};

} // namespace cia_odeint::detail

#endif
