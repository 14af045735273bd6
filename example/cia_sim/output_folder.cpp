#include "output_folder.hpp"

#include <algorithm>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <utility>

namespace cia_sim {

namespace fs = std::filesystem;

namespace {

/// A checkpoint ends with its own CRC-32, which makes that of the whole file the same for all.
std::string stamp_of(const fs::path& checkpoint) {
    std::error_code unknown;
    const std::uintmax_t size = fs::file_size(checkpoint, unknown);
    if (unknown || size < 8)
        return "none";
    return text(size, " ", checksum_of(checkpoint, 0, size - 8), " ",
                checksum_of(checkpoint, size - 8, size));
}

/// It takes the name `to` once it is committed.
cia::output_file copy_of_part(const fs::path& from, std::uintmax_t first, std::uintmax_t last,
                              const fs::path& to) {
    cia::output_file copy(to);
    std::ifstream in(from, std::ios::binary);
    in.seekg(static_cast<std::streamoff>(first));
    for (std::string chunk; first < last; first += chunk.size()) {
        chunk.resize(std::min<std::uintmax_t>(std::size_t{1} << 20, last - first));
        if (!in.read(chunk.data(), static_cast<std::streamsize>(chunk.size())))
            fail("cannot read ", from.string());
        copy.write(chunk);
    }
    return copy;
}

/// Readies a partial trajectory to grow from `bytes` on, so that nothing in it is lost.
void spare_partial(const fs::path& path, std::uintmax_t bytes, bool is_proven) {
    const std::uintmax_t size = fs::file_size(path);
    if (is_proven && size > bytes) { // A killed run leaves a tail, and so may the user.
        const fs::path tail = spare_name(fs::path(path).replace_extension(".tail"));
        copy_of_part(path, bytes, size, tail).commit();
        std::cerr << "note: the last " << size - bytes << " bytes of " << path.string()
                  << " came after the checkpoint, and are now in " << tail.string() << '\n';
    }
    if (is_proven && fs::hard_link_count(path) == 1)
        return;
    // The copy comes first, so that a full disk leaves the folder as it was.
    cia::output_file copy = copy_of_part(path, 0, bytes, path);
    if (!is_proven)
        move_aside(path);
    copy.commit();
}

} // namespace

output_folder::output_folder(fs::path path, std::vector<std::string> wanted, input_files inputs,
                             const std::string& saved_partition, const fs::path& resumed)
    : path_(std::move(path)), wanted_(std::move(wanted)), inputs_(std::move(inputs)), ours_(path_) {
    std::error_code error;
    fs::create_directories(path_, error);
    if (error)
        fail("cannot create the folder ", path_.string(), ": ", error.message());
    std::vector<std::string> written = wanted_;
    for (const std::string& name : wanted_)
        if (name.rfind("trajectory", 0) == 0)
            trajectory_ = name;
    if (!trajectory_.empty()) // A checkpoint knows its partial form by name.
        written.push_back(trajectory_ + ".partial");
    for (const std::string& name : written) {
        const fs::path file = path_ / name;
        if (inputs_.has(file))
            refuse(file.string(),
                   " is an input, and the results would overwrite it; choose another --out");
        if (is_same_file(saved_partition, file))
            refuse("--save-partition names ", file.string(),
                   ", and the results would overwrite it; choose another name");
        if (is_taken(file) && !ours_.has(name))
            refuse(file.string(), " is not as cia_sim wrote it, and the results would overwrite "
                                  "it; move it, or choose another --out");
    }
    if (const fs::path checkpoint = path_ / checkpoint_name;
        is_wanted(checkpoint_name) && ours_.has(checkpoint_name) &&
        (ours_.is_proven(checkpoint_name) || is_same_file(resumed, checkpoint) ||
         is_same_file(resumed, path_)))
        checkpoint_stamp_ = stamp_of(checkpoint);
    // A trial file shows now whether the results can be written. It removes itself.
    const cia::output_file trial(path_ / wanted_.front());
}

void output_folder::require_room(const std::string& name, double bytes) const {
    std::error_code unknown;
    const fs::space_info disk = fs::space(path_, unknown);
    if (unknown || disk.capacity == 0) // Some file systems do not tell.
        return;
    const std::uintmax_t begun = fs::file_size(path_ / (name + ".partial"), unknown);
    const double room =
        static_cast<double>(disk.available) + (unknown ? 0 : static_cast<double>(begun));
    if (bytes > room)
        fail(std::setprecision(3), (path_ / name).string(), " would take about ", bytes / 1e9,
             " GB, but the disk has room for ", room / 1e9,
             " GB; take fewer samples by --every, or choose another --out");
}

bool output_folder::is_wanted(const std::string& name) const {
    return std::count(wanted_.begin(), wanted_.end(), name) > 0;
}

void output_folder::make_way(const std::string& name) const {
    const fs::path file = path_ / name;
    if (!is_taken(file) || inputs_.has(file))
        return;
    const bool is_ours = ours_.has(name);
    if (is_ours && ours_.is_proven(name))
        fs::remove(file);
    else if (is_ours || is_wanted(name) || file == partial())
        move_aside(file);
}

void output_folder::remove_checkpoint() const {
    if (const fs::path file = path_ / checkpoint_name; stamp_of(file) == checkpoint_stamp_)
        fs::remove(file);
    else if (is_taken(file))
        move_aside(file);
}

void output_folder::write_checkpoint(cia::checkpoint content) {
    if (owns_partial_) {
        kept_ = kept_.extended(partial(), trajectory_bytes(content));
        kept_.store_in(content);
    }
    const fs::path file = path_ / checkpoint_name;
    if (is_taken(file) && stamp_of(file) != checkpoint_stamp_)
        move_aside(file);
    cia::write_checkpoint(file, content);
    checkpoint_stamp_ = stamp_of(file);
}

cia::output_file output_folder::begin_trajectory() {
    owns_partial_ = !is_taken(partial()) && !is_taken(path_ / checkpoint_name);
    return cia::output_file(path_ / trajectory_, !owns_partial_);
}

cia::output_file output_folder::continue_trajectory(const fs::path& from,
                                                    const cia::checkpoint& saved) {
    const std::uintmax_t bytes = trajectory_bytes(saved);
    const fs::path begun = from / partial().filename();
    const fs::path source = fs::exists(begun) ? begun : from / trajectory_;
    if (std::error_code unknown; fs::file_size(source, unknown) < bytes || unknown)
        fail("cannot continue ", source.string(), ": it is missing, or shorter than ", bytes,
             " bytes");
    kept_ = trajectory_checksum().extended(source, bytes);
    const auto stored = trajectory_checksum::stored_in(saved);
    if (stored && stored->body != kept_.body)
        fail("cannot continue ", source.string(),
             ": it has changed since the checkpoint; restore it, or run again without --resume");
    // A hard link in another folder is another file here, since it outlives this name.
    if (fs::exists(partial()) && fs::canonical(source) == fs::canonical(partial()))
        spare_partial(partial(), bytes, stored && stored->header == kept_.header);
    else
        make_way(partial().filename());
    owns_partial_ = true;
    return {path_ / trajectory_, from / trajectory_, bytes};
}

void output_folder::keep_trajectory(cia::output_file& file) {
    if (!std::exchange(owns_partial_, true)) {
        remove_checkpoint(); // It would go on from the wrong partial file.
        make_way(partial().filename());
    }
    file.keep();
    if (fs::file_size(partial()) != file.size())
        fail(partial().string(),
             " was changed while the run was writing it; work on a copy instead");
}

void output_folder::spare_newcomers() const {
    for (const std::string& name : wanted_)
        if (name != record_name && name != checkpoint_name && is_taken(path_ / name))
            move_aside(path_ / name);
}

void output_folder::clear(bool keeps_checkpoint) const {
    for (const std::string& name : own_files::names()) {
        if (name != checkpoint_name)
            make_way(name);
        else if (!keeps_checkpoint)
            remove_checkpoint();
        if (name.rfind("trajectory", 0) == 0 && ours_.has_run() &&
            !(name == trajectory_ && owns_partial_))
            make_way(name + ".partial");
    }
}

void output_folder::write_record(const std::string& members, bool has_finished) const {
    std::vector<std::string> files;
    for (const std::string& name : wanted_)
        if (name != record_name && name != checkpoint_name && fs::is_regular_file(path_ / name))
            files.push_back(name);
    if (is_taken(path_ / record_name) && !ours_.has(record_name)) // It was edited during the run.
        move_aside(path_ / record_name);
    write_sealed_record(path_, text(members, ",\n  \"finished\": ", std::boolalpha, has_finished),
                        files);
}

} // namespace cia_sim
