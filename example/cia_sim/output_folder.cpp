#include "output_folder.hpp"

#include <cia_odeint/io/output_file.hpp>

#include <algorithm>
#include <iomanip>
#include <utility>

namespace cia_sim {

namespace fs = std::filesystem;

output_folder::output_folder(fs::path path, std::vector<std::string> wanted, input_files inputs,
                             const std::string& saved_partition)
    : path_(std::move(path)), wanted_(std::move(wanted)), inputs_(std::move(inputs)), ours_(path_) {
    std::error_code error;
    fs::create_directories(path_, error);
    if (error)
        fail("cannot create the folder ", path_.string(), ": ", error.message());
    std::vector<std::string> written = wanted_;
    for (const std::string& name : wanted_)
        if (name.rfind("trajectory", 0) == 0) // A checkpoint knows its partial form by name.
            written.push_back(name + ".partial");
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
    else if (is_ours || is_wanted(name))
        move_aside(file);
}

void output_folder::spare_unknown_checkpoint() const {
    if (is_taken(path_ / checkpoint_name) &&
        !(ours_.has(checkpoint_name) && ours_.is_proven(checkpoint_name)))
        move_aside(path_ / checkpoint_name);
}

void output_folder::spare_newcomers() const {
    for (const std::string& name : wanted_)
        if (name != record_name && name != checkpoint_name && is_taken(path_ / name))
            move_aside(path_ / name);
}

void output_folder::clear(bool keeps_checkpoint) const {
    for (const std::string& name : own_files::names()) {
        if (name != checkpoint_name || !keeps_checkpoint)
            make_way(name);
        if (const std::string partial = name + ".partial";
            name.rfind("trajectory", 0) == 0 && !is_wanted(name) && ours_.has_run() &&
            ours_.has(partial) && !inputs_.has(path_ / partial))
            fs::remove(path_ / partial);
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
