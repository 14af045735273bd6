#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_OWN_FILES_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_OWN_FILES_HPP

#include "checksum.hpp"

#include <cia_odeint/io/html_report.hpp>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace cia_sim {

/// Tells which files in a folder are as cia_sim wrote them. The record lists the results, and it
/// and the reports each carry a seal, which is a checksum of the rest.
class own_files {
public:
    /// It reads the record's list of results once, here.
    explicit own_files(std::filesystem::path folder);

    /// Whether the file is, or looks like, one that cia_sim wrote.
    bool has(const std::string& name) const;
    /// Whether a seal, the record or the checkpoint vouches for a file that `has` accepts. Earlier
    /// releases left some files without any.
    bool is_proven(const std::string& name) const;
    /// Whether the folder holds a run, and not just a report.
    bool has_run() const { return has_run_; }

    /// All that a run may leave, with the checkpoint and the record last.
    static std::vector<std::string> names();

private:
    bool has_list_for(const std::string& name) const;
    bool is_listed(const std::string& name) const;
    bool looks_like_result(const std::string& name) const;

    std::filesystem::path folder_;
    std::string record_; // It is empty if there is none of ours.
    bool has_run_;
    std::optional<trajectory_checksum> partial_;
};

inline constexpr const char* record_name = "run_record.json";
inline constexpr const char* checkpoint_name = "checkpoint.bin";

/// `members` are those of a JSON object. A list of the `files` and the seal follow them.
void write_sealed_record(const std::filesystem::path& folder, const std::string& members,
                         const std::vector<std::string>& files);

void write_sealed_report(const std::filesystem::path& path, const cia_odeint::html_report& page);

} // namespace cia_sim

#endif
