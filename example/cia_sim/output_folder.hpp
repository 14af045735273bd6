#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_OUTPUT_FOLDER_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_OUTPUT_FOLDER_HPP

#include "own_files.hpp"
#include "user_files.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace cia_sim {

/// The folder that --out names. It holds the files of one run, and whatever else the user keeps
/// there.
class output_folder {
public:
    /// Creates it. Refuses if it cannot be written, or if one of the `wanted` files is an input, is
    /// the `saved_partition`, or is there and is not ours.
    output_folder(std::filesystem::path path, std::vector<std::string> wanted, input_files inputs,
                  const std::string& saved_partition);

    std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

    /// Refuses if the disk has no room for a file of about this size.
    void require_room(const std::string& name, double bytes) const;
    /// Removes an earlier run's file, but moves one aside that the user may have changed.
    void make_way(const std::string& name) const;
    /// Does so for all that an earlier run left.
    void clear(bool keeps_checkpoint) const;
    /// Moves a checkpoint aside that no record vouches for.
    void spare_unknown_checkpoint() const;
    /// Moves aside what has taken the name of a result since `clear`.
    void spare_newcomers() const;
    /// `members` are those of a JSON object. A list of the files that the run has written follows.
    void write_record(const std::string& members, bool has_finished) const;

private:
    bool is_wanted(const std::string& name) const;

    std::filesystem::path path_;
    std::vector<std::string> wanted_;
    input_files inputs_;
    own_files ours_; // It knows the folder as that was before the run.
};

} // namespace cia_sim

#endif
