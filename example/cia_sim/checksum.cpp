#include "checksum.hpp"

#include <cia_odeint/io/npy.hpp>

#include <zlib.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <vector>

namespace cia_sim {

namespace {

constexpr const char* checksum_array = "trajectory checksum";

/// A checkpoint may hold any number, and not all fit into a count.
std::uintmax_t stored_count(double value) {
    return value >= 0 && value < 1e18 ? static_cast<std::uintmax_t>(value) : 0;
}

} // namespace

std::uint32_t checksum_of(const std::filesystem::path& path, std::uintmax_t first,
                          std::uintmax_t last, std::uint32_t sum) {
    std::ifstream in(path, std::ios::binary);
    in.seekg(static_cast<std::streamoff>(first));
    std::string chunk(std::size_t{1} << 16, '\0');
    for (; in && first < last; first += chunk.size()) {
        in.read(chunk.data(),
                static_cast<std::streamsize>(std::min<std::uintmax_t>(chunk.size(), last - first)));
        sum = static_cast<std::uint32_t>(crc32(sum, reinterpret_cast<const Bytef*>(chunk.data()),
                                               static_cast<uInt>(in.gcount())));
    }
    return sum;
}

std::uintmax_t trajectory_bytes(const cia_odeint::checkpoint& saved) {
    const auto found = saved.arrays.find("progress");
    return found != saved.arrays.end() && found->second.size() == 6 ? stored_count(found->second[5])
                                                                    : 0;
}

std::optional<trajectory_checksum>
trajectory_checksum::stored_in(const cia_odeint::checkpoint& saved) {
    const auto found = saved.arrays.find(checksum_array);
    // An earlier release that resumes a run carries the array along, but does not renew it.
    if (found == saved.arrays.end() || found->second.size() != 3 ||
        stored_count(found->second[0]) != trajectory_bytes(saved))
        return std::nullopt;
    return trajectory_checksum{trajectory_bytes(saved),
                               static_cast<std::uint32_t>(stored_count(found->second[1])),
                               static_cast<std::uint32_t>(stored_count(found->second[2]))};
}

void trajectory_checksum::store_in(cia_odeint::checkpoint& saved) const {
    saved.arrays[checksum_array] = {static_cast<double>(bytes), static_cast<double>(header),
                                    static_cast<double>(body)};
}

trajectory_checksum trajectory_checksum::extended(const std::filesystem::path& path,
                                                  std::uintmax_t size) const {
    const bool is_array = path.filename().string().rfind("trajectory.npy", 0) == 0;
    const std::uintmax_t start = is_array ? cia_odeint::npy_header({}).size() : 0;
    return {size, checksum_of(path, 0, start),
            checksum_of(path, std::max(start, bytes), size, body)};
}

bool trajectory_checksum::is_all_of(const std::filesystem::path& path) const {
    if (std::error_code unknown; std::filesystem::file_size(path, unknown) != bytes)
        return false;
    const trajectory_checksum found = trajectory_checksum().extended(path, bytes);
    return found.header == header && found.body == body;
}

} // namespace cia_sim
