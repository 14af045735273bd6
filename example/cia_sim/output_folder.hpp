#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_OUTPUT_FOLDER_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_OUTPUT_FOLDER_HPP

#include "own_files.hpp"
#include "user_files.hpp"

#include <cia_odeint/io/checkpoint.hpp>
#include <cia_odeint/io/output_file.hpp>

#include <filesystem>
#include <string>
#include <vector>

namespace cia_sim {

/// The folder that --out names. It holds the files of one run, and whatever else the user keeps
/// there.
class output_folder {
public:
    /// Creates it. Refuses if it cannot be written, or if one of the `wanted` files is an input, is
    /// the `saved_partition`, or is there and is not ours. `resumed` is what --resume names.
    output_folder(std::filesystem::path path, std::vector<std::string> wanted, input_files inputs,
                  const std::string& saved_partition, const std::filesystem::path& resumed = {});

    std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

    /// Refuses if the disk has no room for a file of about this size.
    void require_room(const std::string& name, double bytes) const;
    /// Removes an earlier run's file, but moves one aside that the user may have changed.
    void make_way(const std::string& name) const;
    /// Does so for all that an earlier run left.
    void clear(bool keeps_checkpoint) const;
    /// Moves aside what has taken the name of a result since `clear`.
    void spare_newcomers() const;
    /// `members` are those of a JSON object. A list of the files that the run has written follows.
    void write_record(const std::string& members, bool has_finished) const;

    /// Replaces a checkpoint of this run or the earlier one, and moves any other aside. It adds a
    /// checksum of the trajectory, which must have been kept just before.
    void write_checkpoint(cia::checkpoint content);

    /// The wanted trajectory, empty. An earlier run's stays until this one is kept.
    cia::output_file begin_trajectory();
    /// The wanted trajectory, as far as the checkpoint `saved` from the folder `from` had seen it.
    /// What the user may have changed is kept. Refuses if the part that it goes on from has
    /// changed.
    cia::output_file continue_trajectory(const std::filesystem::path& from,
                                         const cia::checkpoint& saved);
    /// Puts the trajectory on the disk under its partial name, for a checkpoint.
    void keep_trajectory(cia::output_file& file);

private:
    bool is_wanted(const std::string& name) const;
    void remove_checkpoint() const;
    std::filesystem::path partial() const { return path_ / (trajectory_ + ".partial"); }

    std::filesystem::path path_;
    std::vector<std::string> wanted_;
    input_files inputs_;
    own_files ours_;         // It knows the folder as that was before the run.
    std::string trajectory_; // Its name, if one is wanted.
    trajectory_checksum kept_;
    bool owns_partial_ = false;    // Whether the file of that name is this run's trajectory.
    std::string checkpoint_stamp_; // Of the checkpoint that may be replaced.
};

} // namespace cia_sim

#endif
