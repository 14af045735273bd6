#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_CHECKSUM_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_CHECKSUM_HPP

#include <cia_odeint/io/checkpoint.hpp>

#include <cstdint>
#include <filesystem>
#include <optional>

namespace cia_sim {

/// The CRC-32 of the bytes from `first` to `last`. It goes on from `sum`, that of earlier bytes.
std::uint32_t checksum_of(const std::filesystem::path& path, std::uintmax_t first,
                          std::uintmax_t last, std::uint32_t sum = 0);

/// What a checkpoint knows of the trajectory so far. NumPy's header has a checksum of its own,
/// since it is rewritten when a run ends.
struct trajectory_checksum {
    std::uintmax_t bytes = 0;
    std::uint32_t header = 0;
    std::uint32_t body = 0;

    /// Earlier releases stored none.
    static std::optional<trajectory_checksum> stored_in(const cia_odeint::checkpoint& saved);
    void store_in(cia_odeint::checkpoint& saved) const;

    /// That of the first `size` bytes of a trajectory. It reads only those that this one lacks.
    trajectory_checksum extended(const std::filesystem::path& path, std::uintmax_t size) const;
    /// Whether the file is these bytes and no more.
    bool is_all_of(const std::filesystem::path& path) const;
};

/// The bytes of the trajectory that a checkpoint of one run has seen.
std::uintmax_t trajectory_bytes(const cia_odeint::checkpoint& saved);

} // namespace cia_sim

#endif
