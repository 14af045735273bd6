#ifndef CIA_ODEINT_TEST_IO_BINARY_FILES_HPP
#define CIA_ODEINT_TEST_IO_BINARY_FILES_HPP

#include "../support/reading.hpp"

#include <cia_odeint/io/npy.hpp>

inline std::string little(std::size_t value, std::size_t width = 4) {
    std::string bytes;
    for (; width > 0; --width, value >>= 8U)
        bytes += static_cast<char>(value);
    return bytes;
}

inline std::string npy_of(const std::vector<std::size_t>& shape, const state& values) {
    return cia::npy_header(shape) + std::string(cia::npy_bytes(values));
}

inline std::string replaced(std::string bytes, const std::string& part, const std::string& by) {
    return bytes.replace(bytes.find(part), part.size(), by);
}

/// Without compression.
inline std::string zip_of(const std::vector<std::pair<std::string, std::string>>& members) {
    std::string files;
    std::string index;
    for (const auto& [name, bytes] : members) {
        const std::string facts =
            little(20, 2) + little(0, 8) +
            little(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size())) +
            little(bytes.size()) + little(bytes.size()) + little(name.size(), 2) + little(0, 2);
        index.append("PK\1\2" + little(20, 2))
            .append(facts)
            .append(little(0, 6) + little(0) + little(files.size()))
            .append(name);
        files.append("PK\3\4").append(facts).append(name).append(bytes);
    }
    return files + index + "PK\5\6" + little(0) + little(members.size(), 2) +
           little(members.size(), 2) + little(index.size()) + little(files.size()) + little(0, 2);
}

inline std::string mat_element(std::size_t type, const std::string& data) {
    return little(type) + little(data.size()) + data + std::string((8 - data.size() % 8) % 8, '\0');
}

inline std::string mat_shaped(const std::string& name, std::size_t kind,
                              const std::vector<std::size_t>& shape, const std::string& content) {
    std::string extents;
    for (const std::size_t extent : shape)
        extents += little(extent);
    return mat_element(14, mat_element(6, little(kind) + little(2)) + mat_element(5, extents) +
                               mat_element(1, name) + content);
}

inline std::string mat_numbers(const std::string& name, const std::vector<std::size_t>& shape,
                               const state& values) {
    return mat_shaped(name, 6, shape, mat_element(9, std::string(cia::npy_bytes(values))));
}

inline std::string mat_array(const std::string& name, std::size_t kind, std::size_t side,
                             const std::string& content) {
    return mat_shaped(name, kind, {side, side}, content);
}

inline std::string mat_file(const std::string& arrays) {
    return std::string("MATLAB 5.0 MAT-file").append(105, ' ') + little(256, 2) + "IM" + arrays;
}

/// `arrays` are those beside the format, the shape and the data.
inline std::string scipy_of(const std::string& format, double side, const std::string& data,
                            std::vector<std::pair<std::string, std::string>> arrays) {
    arrays.insert(arrays.end(),
                  {{"format.npy", replaced(cia::npy_header({}), "<f8", "|S3") + format},
                   {"shape.npy", npy_of({2}, {side, side})},
                   {"data.npy", data}});
    return zip_of(arrays);
}

#endif
