#include "user_files.hpp"

#include <cia_odeint/io/partition_file.hpp>

#include <algorithm>
#include <fstream>
#include <iostream>

namespace cia_sim {

namespace fs = std::filesystem;

input_files::input_files(const input_options& options) : paths_{options.file, options.partition} {}

input_files::input_files(const run_options& options) : input_files(options.input) {
    paths_.insert(paths_.end(), {options.nodes, options.lengths});
    if (fs::path(options.nodes).filename() == "final.csv") // The run's parameters come with it.
        paths_.push_back(fs::path(options.nodes).replace_filename("final_nodes.csv"));
    paths_.emplace_back(options.model);
}

bool input_files::has(const fs::path& path) const {
    return std::any_of(paths_.begin(), paths_.end(), [&](const fs::path& input) {
        std::error_code unknown;
        return fs::equivalent(input == "-" ? "/dev/stdin" : input, path, unknown);
    });
}

bool is_same_file(const fs::path& first, const fs::path& second) {
    std::error_code unknown;
    const auto resolved = [&](const fs::path& path) {
        return fs::weakly_canonical(fs::absolute(path, unknown), unknown);
    };
    return !first.empty() && (fs::equivalent(first, second, unknown) ||
                              (!resolved(first).empty() && resolved(first) == resolved(second)));
}

bool is_taken(const fs::path& path) {
    std::error_code unknown;
    return fs::exists(fs::symlink_status(path, unknown));
}

std::string start_of(const fs::path& path, std::size_t most) {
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

fs::path spare_name(const fs::path& path) {
    std::string free;
    for (std::size_t number = 1; free.empty() || is_taken(free); ++number)
        free = text(path.string(), ".", number, ".old");
    return free;
}

void move_aside(const fs::path& path) {
    const fs::path free = spare_name(path);
    fs::rename(path, free);
    std::cerr << "note: the earlier " << path.string() << " is now " << free.string() << '\n';
}

void check_saved_partition(const input_options& options, const input_files& inputs) {
    const fs::path path = options.save_partition;
    if (path.empty() || !is_taken(path))
        return;
    std::error_code unknown;
    const bool is_saved = begins_with(path, "# cia_odeint partition, format ");
    // A saved partition may be given back and saved again, which leaves it as it is.
    if (inputs.has(path) &&
        !(is_saved && !options.blow_up && is_same_file(options.partition, path)))
        refuse("--save-partition would overwrite ", path.string(), ", which is an input");
    if (!is_saved && !(fs::is_regular_file(path, unknown) && fs::is_empty(path, unknown)))
        refuse("--save-partition would overwrite ", path.string(),
               ", which is no partition that cia_sim wrote; move it, or choose another name");
}

void save_partition(const input_options& options, const input& loaded) {
    const fs::path path = options.save_partition;
    if (path.empty() || is_same_file(options.partition, path))
        return;
    const cia::node_partition& communities = loaded.network.communities();
    if (const std::string earlier = start_of(path, std::string::npos); !earlier.empty()) {
        if (earlier == cia::partition_text(communities, loaded.labels, loaded.community_names))
            return;
        move_aside(path);
    }
    cia::write_partition(path, communities, loaded.labels, loaded.community_names);
}

} // namespace cia_sim
