#include "own_files.hpp"
#include "user_files.hpp"

#include <array>
#include <utility>

namespace cia_sim {

namespace {

namespace fs = std::filesystem;

constexpr std::size_t sampled_bytes = std::size_t{1} << 20;
constexpr std::size_t largest_text = std::size_t{1} << 28;

/// How a sealed file begins and ends, and what stands round its seal.
struct sealed_form {
    std::string_view start;
    std::string_view before;
    std::string_view after;
    std::string_view end;

    std::string sealed(const std::string& body) const {
        fingerprint content;
        content.add(body);
        return text(body, before, content.digest(), after, end);
    }

    /// Earlier releases set no seal.
    bool is_intact(const std::string& whole) const {
        if (const std::size_t seal = whole.rfind(before); seal != std::string::npos)
            return whole == sealed(whole.substr(0, seal));
        return whole.rfind(start, 0) == 0 &&
               whole.compare(whole.size() - end.size(), end.size(), end) == 0;
    }
};

constexpr sealed_form record_form{"{\n  \"program\": \"cia_sim\",\n", ",\n  \"seal\": \"", "\"",
                                  "\n}\n"};
constexpr sealed_form report_form{
    "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'><meta name='viewport'",
    "<!-- seal ", " -->", "</body></html>\n"};

/// Each table, and how it begins. That of a study begins with a parameter.
const std::array<named<std::string>, 8> result_starts{{{"final.csv", "node,"},
                                                       {"final_nodes.csv", "node,"},
                                                       {"correlations.csv", "node,"},
                                                       {"sweep.csv", ""},
                                                       {"runs.csv", ""},
                                                       {"observables.csv", "t,"},
                                                       {"trajectory.csv", "t,node,"},
                                                       {"trajectory.npy", "\x93NUMPY"}}};

/// A file's line in the record begins with its size and a fingerprint of its start.
std::string entry_start(const fs::path& path) {
    fingerprint content;
    content.add(start_of(path, sampled_bytes));
    std::error_code unknown;
    return text("\n    \"", path.filename().string(), "\": \"", fs::file_size(path, unknown),
                " bytes, ", content.digest());
}

/// For a longer file, it ends with a checksum of the whole.
std::string entry_end(const fs::path& path) {
    std::error_code unknown;
    const std::uintmax_t size = fs::file_size(path, unknown);
    return size <= sampled_bytes ? "\""
                                 : text(", CRC-32 ", std::hex, checksum_of(path, 0, size), "\"");
}

std::optional<trajectory_checksum> checksum_beside(const fs::path& folder) {
    if (!is_taken(folder / "trajectory.csv.partial") &&
        !is_taken(folder / "trajectory.npy.partial"))
        return std::nullopt;
    try {
        return trajectory_checksum::stored_in(cia::read_checkpoint(folder / checkpoint_name));
    } catch (const cia::read_error&) { // A damaged checkpoint vouches for nothing.
        return std::nullopt;
    }
}

} // namespace

own_files::own_files(fs::path folder)
    : folder_(std::move(folder)), record_(start_of(folder_ / record_name, largest_text)) {
    if (!record_form.is_intact(record_))
        record_.clear();
    has_run_ =
        !record_.empty() || begins_with(folder_ / checkpoint_name, "cia_odeint checkpoint\n");
    if (!record_.empty() && has(checkpoint_name))
        partial_ = checksum_beside(folder_);
}

std::vector<std::string> own_files::names() {
    std::vector<std::string> all;
    all.reserve(result_starts.size() + 3);
    for (const auto& [name, start] : result_starts)
        all.push_back(name);
    all.insert(all.end(), {"report.html", checkpoint_name, record_name});
    return all;
}

bool own_files::has(const std::string& name) const {
    const fs::path path = folder_ / name;
    if (std::error_code unknown; !fs::is_regular_file(path, unknown))
        return false;
    if (name == record_name)
        return record_form.is_intact(start_of(path, largest_text));
    if (name == checkpoint_name)
        return begins_with(path, "cia_odeint checkpoint\n");
    if (path.extension() == ".partial") // It grows after the record is written.
        return !fs::is_symlink(path) &&
               (fs::is_empty(path) ||
                begins_with(path, choose(result_starts, path.stem().string(), "result").value));
    if (has_list_for(name))
        return is_listed(name);
    if (path.extension() == ".html")
        return report_form.is_intact(start_of(path, largest_text));
    return has_run_ && looks_like_result(name);
}

bool own_files::is_proven(const std::string& name) const {
    if (name == checkpoint_name) // Without a record, it may be a copy or another program's.
        return !record_.empty();
    if (const fs::path path = folder_ / name; path.extension() == ".partial")
        return fs::is_empty(path) || (partial_ && partial_->is_all_of(path));
    if (name != record_name && has_list_for(name))
        return true;
    const bool is_report = fs::path(name).extension() == ".html";
    return (is_report || name == record_name) &&
           start_of(folder_ / name, largest_text)
                   .find((is_report ? report_form : record_form).before) != std::string::npos;
}

bool own_files::has_list_for(const std::string& name) const {
    return record_.find("\n  \"files\": {") != std::string::npos && name != "network.html";
}

/// Earlier releases took no checksum of the whole.
bool own_files::is_listed(const std::string& name) const {
    const std::string start = entry_start(folder_ / name);
    const std::size_t at = record_.find(start);
    return at != std::string::npos && (record_[at + start.size()] == '"' ||
                                       record_.find(start + entry_end(folder_ / name)) == at);
}

/// Release 1.0 listed no files, and the next listed none before a run had ended.
bool own_files::looks_like_result(const std::string& name) const {
    const std::string& start = choose(result_starts, name, "result").value;
    if (!start.empty())
        return begins_with(folder_ / name, start);
    const std::string observed = start_of(folder_ / "observables.csv", 200);
    const std::string first_column =
        observed.substr(0, observed.find_first_of(",\n", 2)).erase(0, 1);
    return !first_column.empty() &&
           start_of(folder_ / name, 400).find(first_column) != std::string::npos;
}

void write_sealed_record(const fs::path& folder, const std::string& members,
                         const std::vector<std::string>& files) {
    std::vector<std::string> entries;
    entries.reserve(files.size());
    for (const std::string& name : files)
        entries.push_back(entry_start(folder / name) + entry_end(folder / name));
    cia::output_file file(folder / record_name);
    file.write(record_form.sealed(
        text(record_form.start, members, ",\n  \"files\": {", joined(entries, ","), "\n  }")));
    file.commit();
}

void write_sealed_report(const fs::path& path, const cia::html_report& page) {
    std::string body = page.html();
    body.erase(body.rfind(report_form.end));
    cia::output_file file(path);
    file.write(report_form.sealed(body));
    file.commit();
}

} // namespace cia_sim
