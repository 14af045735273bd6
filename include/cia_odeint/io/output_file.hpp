#ifndef CIA_ODEINT_IO_OUTPUT_FILE_HPP
#define CIA_ODEINT_IO_OUTPUT_FILE_HPP

#include <cia_odeint/io/errors.hpp>

#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace cia_odeint {

/// A file that appears whole or not at all. It grows as NAME.partial, and `commit` renames it.
/// If that name is taken, it grows as NAME.1.partial, and so on. Every failure throws write_error.
class output_file {
public:
    /// With `spares_partial` it takes a numbered name until it is kept, so that it is never
    /// mistaken for the partial form of an earlier file.
    explicit output_file(std::filesystem::path path, bool spares_partial = false)
        : path_(std::move(path)) {
        require_regular();
        for (std::size_t number = spares_partial ? 1 : 0; !file_; ++number) {
            growing_ = partial(path_.string() + (number > 0 ? "." + std::to_string(number) : ""));
            file_.reset(std::fopen(growing_.c_str(), "wbx"));
            check(file_ || errno == EEXIST);
        }
    }

    /// Goes on from the first `bytes` of an earlier file, or of its partial form if that is there.
    output_file(std::filesystem::path path, const std::filesystem::path& earlier, std::size_t bytes)
        : path_(std::move(path)), growing_(partial(path_)), size_(bytes), kept_(true) {
        namespace fs = std::filesystem;
        require_regular();
        std::error_code error;
        const fs::path source = fs::exists(partial(earlier), error) ? partial(earlier) : earlier;
        if (fs::file_size(source, error) < bytes || error)
            throw write_error(detail::message("cannot continue ", source.string(),
                                              ": it is missing, or shorter than ", bytes,
                                              " bytes"));
        if (!fs::equivalent(source, growing_, error))
            fs::copy_file(source, growing_, fs::copy_options::overwrite_existing, error);
        if (!error)
            fs::resize_file(growing_, bytes, error);
        errno = error.value();
        check(!error);
        file_.reset(std::fopen(growing_.c_str(), "r+b"));
        check(file_ && std::fseek(file_.get(), 0, SEEK_END) == 0);
    }

    output_file(output_file&&) = default;
    output_file& operator=(output_file&&) = delete;

    /// Removes what was neither committed nor kept.
    ~output_file() {
        std::error_code ignored;
        if (file_ && !kept_)
            std::filesystem::remove(growing_, ignored);
    }

    std::size_t size() const { return size_; }

    void write(std::string_view bytes) {
        check(file_ && (bytes.empty() ||
                        std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size()));
        size_ += bytes.size();
    }

    /// Replaces the first bytes, for a header that holds the final size.
    void rewrite_start(std::string_view bytes) {
        check(file_ && std::fseek(file_.get(), 0, SEEK_SET) == 0 &&
              std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size() &&
              std::fseek(file_.get(), 0, SEEK_END) == 0);
    }

    /// Puts the partial file on the disk and leaves it there as NAME.partial, to be continued. That
    /// replaces an earlier one.
    void keep() {
        flush();
        check(std::rename(growing_.c_str(), partial(path_).c_str()) == 0);
        growing_ = partial(path_);
        kept_ = true;
    }

    void commit() {
        flush();
        check(std::rename(growing_.c_str(), path_.c_str()) == 0);
        file_.reset();
        // The new name is on the disk only once its folder is. Some file systems cannot sync one.
        // It is opened as a stream, since <fcntl.h> would take the name `flock` from users.
        const decltype(file_) folder(
            std::fopen(path_.has_parent_path() ? path_.parent_path().c_str() : ".", "r"),
            file_.get_deleter());
        check(!folder || fsync(fileno(folder.get())) == 0 || errno == EINVAL || errno == ENOTSUP);
    }

private:
    struct closer {
        void operator()(std::FILE* file) const { std::fclose(file); }
    };

    static std::filesystem::path partial(std::filesystem::path path) { return path += ".partial"; }

    void require_regular() const {
        std::error_code unknown;
        if (std::filesystem::is_other(path_, unknown)) // Renaming would replace a device or a pipe.
            throw write_error("cannot write " + path_.string() + ": it is not a regular file");
    }

    void flush() {
        check(file_ && std::fflush(file_.get()) == 0 && fsync(fileno(file_.get())) == 0);
    }

    void check(bool succeeded) const {
        if (!succeeded)
            throw write_error("cannot write " + path_.string() + ": " + std::strerror(errno));
    }

    std::filesystem::path path_;
    std::filesystem::path growing_;
    std::unique_ptr<std::FILE, closer> file_;
    std::size_t size_ = 0;
    bool kept_ = false;
};

} // namespace cia_odeint

#endif
