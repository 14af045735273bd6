#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_NETWORK_FORMAT_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_NETWORK_FORMAT_HPP

#include <cia_odeint/io/detail/link_collector.hpp>
#include <cia_odeint/io/detail/table.hpp>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// What tells the formats apart.
class file_start {
public:
    explicit file_start(const text_file& source)
        : file(source),
          text(source.is_binary
                   ? ""
                   : lower_case(trimmed(std::string_view(source.text).substr(0, sampled)))) {
        for (std::string_view rest = text; !rest.empty() && lines.size() < 200;) {
            const std::string_view line = rest.substr(0, rest.find('\n'));
            if (!trimmed(line).empty())
                lines.push_back(trimmed(line));
            rest = trimmed(rest.substr(line.size()));
        }
    }
    file_start(const file_start&) = delete;
    file_start& operator=(const file_start&) = delete;

    const text_file& file;
    const std::string text;              ///< Its start, in lower case.
    std::vector<std::string_view> lines; ///< Those of `text` that are not empty.

    /// Whether one of the first lines has a property, where only comments and titles may come
    /// before.
    template <class Test>
    bool any_leading_line(Test holds) const {
        std::size_t rows = 0;
        for (std::string_view rest = text; !rest.empty() && rows < most_leading_rows;) {
            const std::string_view line = rest.substr(0, rest.find('\n'));
            if (holds(line, rest))
                return true;
            rows += line[0] == '#' || line[0] == '%' ? 0U : 1U;
            rest = trimmed(rest.substr(line.size()));
        }
        return false;
    }

    /// Before any .gz.
    bool has_extension(std::string_view wanted) const {
        std::filesystem::path path = lower_case(file.name);
        return (path.extension() == ".gz" ? path.stem() : path).extension() == wanted;
    }

private:
    static constexpr std::size_t sampled = std::size_t{1} << 16;
};

/// Each format's file defines one, and read_any.hpp lists it.
struct network_format {
    file_format id;
    /// Whether a file shows that it has this format; null if none can.
    bool (*is_marked)(const file_start&, const read_options&);
    void (*read)(link_collector&);
};

} // namespace cia_odeint::detail

#endif
