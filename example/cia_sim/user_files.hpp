#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_USER_FILES_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_USER_FILES_HPP

#include "input.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace cia_sim {

/// The files that a command reads, under whatever names or links they are reached.
class input_files {
public:
    explicit input_files(const input_options& options);
    explicit input_files(const run_options& options);

    bool has(const std::filesystem::path& path) const;

private:
    std::vector<std::filesystem::path> paths_;
};

/// Whether two paths lead to one file, or would once it is written.
bool is_same_file(const std::filesystem::path& first, const std::filesystem::path& second);

/// Whether the name is in use, if only by a link that leads nowhere.
bool is_taken(const std::filesystem::path& path);

/// It is empty for anything but a regular file.
std::string start_of(const std::filesystem::path& path, std::size_t most);

bool begins_with(const std::filesystem::path& path, const std::string& start);

/// The first of NAME.1.old, NAME.2.old and so on that is not taken.
std::filesystem::path spare_name(const std::filesystem::path& path);

/// Gives a file a free name beside its own, and says so.
void move_aside(const std::filesystem::path& path);

/// Refuses a --save-partition that names an input, or a file that is no saved partition.
void check_saved_partition(const input_options& options, const input_files& inputs);

/// Does what --save-partition asks. A partition that differs from the new one is moved aside.
void save_partition(const input_options& options, const input& loaded);

} // namespace cia_sim

#endif
