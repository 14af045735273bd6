#include "output_folder.hpp"
#include "input.hpp"

#include <cia_odeint/io/output_file.hpp>

#include <algorithm>
#include <array>
#include <fstream>
#include <utility>

namespace cia_sim {

namespace {

namespace fs = std::filesystem;

constexpr const char* record = "run_record.json";
constexpr const char* record_start = "{\n  \"program\": \"cia_sim\",\n";

/// Each result, and how it begins. A table of a study begins with a parameter.
const std::array<named<std::string>, 8> results{
    {{"final.csv", "node,"},
     {"final_nodes.csv", "node,"},
     {"sweep.csv", ""},
     {"runs.csv", ""},
     {"observables.csv", "t,"},
     {"trajectory.csv", "t,node,"},
     {"trajectory.npy", "\x93NUMPY"},
     {"report.html",
      "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'><meta name='viewport'"}}};

std::string start_of(const fs::path& path, std::size_t most = std::size_t{1} << 20) {
    std::error_code unknown;
    std::string bytes(fs::is_regular_file(path, unknown)
                          ? std::min<std::uintmax_t>(most, fs::file_size(path, unknown))
                          : 0,
                      '\0');
    if (!bytes.empty())
        std::ifstream(path, std::ios::binary)
            .read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    return bytes;
}

bool begins_with(const fs::path& path, const std::string& start) {
    return start_of(path, start.size()) == start;
}

/// A file's line in the record: its size, and a fingerprint of its start.
std::string entry_of(const fs::path& path) {
    fingerprint content;
    content.add(start_of(path));
    std::error_code unknown;
    return text("\n    \"", path.filename().string(), "\": \"", fs::file_size(path, unknown),
                " bytes, ", content.digest(), "\"");
}

} // namespace

output_folder::output_folder(const fs::path& path, std::vector<std::string> wanted,
                             std::vector<std::string> inputs)
    : path_(path), wanted_(std::move(wanted)), inputs_(std::move(inputs)) {
    make_folder(path.string());
    for (const std::string& name : wanted_) {
        if (is_input(name))
            refuse((path_ / name).string(),
                   " is an input, and the results would overwrite it; choose another --out");
        if (fs::exists(path_ / name) && !is_ours(name))
            refuse((path_ / name).string(), " is not as cia_sim wrote it, and the results would "
                                            "overwrite it; move it, or choose another --out");
    }
}

bool output_folder::is_input(const std::string& name) const {
    return std::any_of(inputs_.begin(), inputs_.end(), [&](const std::string& input) {
        std::error_code unknown;
        return fs::equivalent(input, path_ / name, unknown);
    });
}

bool output_folder::has_run() const {
    return is_ours("checkpoint.bin") || is_ours(record);
}

bool output_folder::is_ours(const std::string& name) const {
    if (name == record || name == "checkpoint.bin")
        return begins_with(path_ / name, name == record ? record_start : "cia_odeint checkpoint\n");
    if (const std::string listed =
            is_ours(record) ? start_of(path_ / record, std::size_t{1} << 26) : "";
        listed.find("\n  \"files\": {") != std::string::npos && name != "network.html")
        return listed.find(entry_of(path_ / name)) != std::string::npos;
    // There is no list while a run is under way, nor from release 1.0.
    if (name == "report.html" || name == "network.html")
        return begins_with(path_ / name, results.back().value);
    const std::string observed = start_of(path_ / "observables.csv", 200);
    const std::string first_column =
        observed.substr(0, observed.find_first_of(",\n", 2)).erase(0, 1);
    const std::string& start = choose(results, name, "result").value;
    return has_run() &&
           (start.empty() ? !first_column.empty() &&
                                start_of(path_ / name, 400).find(first_column) != std::string::npos
                          : begins_with(path_ / name, start));
}

void output_folder::clear(bool keeps_checkpoint) const {
    std::vector<std::string> stale;
    for (const auto& [name, start] : results) {
        if (fs::exists(path_ / name) && is_ours(name) && !is_input(name))
            stale.push_back(name);
        if (has_run() && name.rfind("trajectory", 0) == 0 &&
            std::count(wanted_.begin(), wanted_.end(), name) == 0)
            stale.push_back(name + ".partial");
    }
    for (const std::string name : {"checkpoint.bin", record})
        if (is_ours(name) && (name == record || !keeps_checkpoint))
            stale.push_back(name);
    for (const std::string& name : stale)
        fs::remove(path_ / name);
}

void output_folder::write_record(const std::string& members, bool has_finished) const {
    std::vector<std::string> files;
    for (const std::string& name : wanted_)
        if (has_finished && name != record && name != "checkpoint.bin")
            files.push_back(entry_of(path_ / name));
    cia::output_file file(path_ / record);
    file.write(record_start + members +
               (has_finished ? ",\n  \"files\": {" + joined(files, ",") + "\n  }" : "") + "\n}\n");
    file.commit();
}

} // namespace cia_sim
