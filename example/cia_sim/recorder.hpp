#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_RECORDER_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_RECORDER_HPP

#include "experiment.hpp"
#include "lattice_frames.hpp"
#include "outputs.hpp"
#include "signals.hpp"

#include <cstddef>
#include <filesystem>
#include <optional>
#include <vector>

namespace cia_sim {

/// What is kept of the last run's samples beside the observables: the trajectory, the signals to be
/// correlated, and a lattice's frames.
class recorder {
public:
    explicit recorder(const experiment& shared);

    const std::optional<signals>
        traced; ///< What --correlate names; with lengths, the first component.
    const std::optional<lattice_frames> filmed;
    std::vector<double> traces;
    std::vector<double> frames;

    /// Takes over what a checkpoint has of the last run.
    void restore(const cia::snapshot& saved);
    /// Opens the trajectory. That of a resumed run is in the folder `from`.
    void start(output_folder& out, const std::filesystem::path& from);
    void sample(const state& x, double t);
    /// Sets `recorded` for this snapshot.
    void save(const cia::snapshot& saved, output_folder& out);
    void commit();

    /// The arrays that go with the last run's latest snapshot.
    const cia::snapshot::array_map& recorded() const { return recorded_; }

private:
    const experiment& shared_;
    std::optional<trajectory> trajectory_;
    std::size_t samples_ = 0;
    cia::snapshot::array_map recorded_;
};

} // namespace cia_sim

#endif
