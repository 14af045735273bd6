#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_OUTPUT_FOLDER_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_OUTPUT_FOLDER_HPP

#include <filesystem>
#include <string>
#include <vector>

namespace cia_sim {

/// The folder that --out names. It holds the files of one run, and whatever else the user keeps
/// there.
class output_folder {
public:
    /// Refuses if one of the files to be written is an input, or is there and is not ours.
    output_folder(const std::filesystem::path& path, std::vector<std::string> wanted,
                  std::vector<std::string> inputs);

    std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

    /// Whether it holds a run, and not just a report.
    bool has_run() const;
    /// Removes what an earlier run left.
    void clear(bool keeps_checkpoint) const;
    /// `members` are those of a JSON object. Once the run has finished, a list of its files
    /// follows.
    void write_record(const std::string& members, bool has_finished) const;

private:
    bool is_ours(const std::string& name) const;
    bool is_input(const std::string& name) const;

    std::filesystem::path path_;
    std::vector<std::string> wanted_;
    std::vector<std::string> inputs_;
};

} // namespace cia_sim

#endif
