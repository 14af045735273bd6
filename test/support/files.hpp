#ifndef CIA_ODEINT_TEST_SUPPORT_FILES_HPP
#define CIA_ODEINT_TEST_SUPPORT_FILES_HPP

#include "checks.hpp"

#include <cia_odeint/io/read_network.hpp>

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

namespace fs = std::filesystem;

/// A new folder, which goes with its content at the end of the test.
struct scratch_folder {
    fs::path folder =
        fs::temp_directory_path() / ("cia_odeint_test_" + std::to_string(std::random_device()()));

    scratch_folder() { fs::create_directory(folder); }
    scratch_folder(const scratch_folder&) = delete;
    scratch_folder& operator=(const scratch_folder&) = delete;
    ~scratch_folder() {
        std::error_code ignored;
        fs::remove_all(folder, ignored);
    }

    void write(const std::string& name, const std::string& bytes) const {
        std::ofstream(folder / name, std::ios::binary) << bytes;
    }

    std::string read(const fs::path& name) const {
        const std::ifstream file(folder / name, std::ios::binary);
        BOOST_TEST_REQUIRE(file.good(), name << " is missing");
        std::ostringstream bytes;
        bytes << file.rdbuf();
        return bytes.str();
    }
};

inline bool has(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

inline cia::network_file parse(const std::string& bytes, const cia::read_options& options = {}) {
    std::istringstream in(bytes);
    return cia::read_network(in, "file", options);
}

/// As in "a>b b-c*2 d": directed links, undirected ones, weights and isolated nodes, sorted.
inline std::string links_in(const cia::network_file& file) {
    std::map<std::pair<std::string, std::string>, double> links;
    std::vector<bool> linked(file.labels.size());
    file.for_each_link([&](std::size_t source, std::size_t target, double weight) {
        links[{file.labels[source], file.labels[target]}] = weight;
        linked[source] = linked[target] = true;
    });
    std::ostringstream text;
    for (const auto& [ends, weight] : links) {
        const auto back = links.find({ends.second, ends.first});
        const bool mutual = back != links.end() && back->second == weight;
        if (mutual && ends.second < ends.first)
            continue;
        text << ' ' << ends.first << (mutual ? '-' : '>') << ends.second;
        if (weight != 1)
            text << '*' << weight;
    }
    for (std::size_t node = 0; node < linked.size(); ++node)
        text << (linked[node] ? "" : " " + file.labels[node]);
    return text.str().erase(0, 1);
}

#endif
