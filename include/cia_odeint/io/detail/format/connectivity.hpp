#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_CONNECTIVITY_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_CONNECTIVITY_HPP

#include <cia_odeint/io/detail/array_matrix.hpp>
#include <cia_odeint/io/detail/format/network_format.hpp>
#include <cia_odeint/io/detail/zip_archive.hpp>

#include <cstddef>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// The Virtual Brain's zip: the matrices weights.txt and tract_lengths.txt, in which a row
/// receives, and the regions' labels in the first column of centres.txt.
class connectivity_reader {
public:
    explicit connectivity_reader(link_collector& links) : links_(links), zip_(links.file) {}

    void read() {
        links_.format = "The Virtual Brain's connectivity";
        const std::optional<text_file> weights = member("weights");
        if (!weights)
            links_.file.fail(0, "this zip archive is neither NumPy's nor The Virtual Brain's, "
                                "which has a weights.txt; unpack it");
        std::size_t size = 0;
        const std::vector<double> values = square_in(*weights, size);
        array_matrix(links_, size, size).add_dense([&](std::size_t k) { return values[k]; }, false);
        if (const std::optional<text_file> lengths = member("tract_lengths"))
            links_.lengths = square_in(*lengths, size);
        for (const char* spelling : {"centres", "centers"})
            if (const std::optional<text_file> centres = member(spelling))
                return read_labels(*centres, size);
    }

private:
    /// In any folder, but for the one in which macOS hides its own files.
    std::optional<text_file> member(const std::string& stem) {
        for (std::size_t k = 0; k < zip_.names.size(); ++k) {
            const std::string name = lower_case(zip_.names[k].substr(zip_.names[k].rfind('/') + 1));
            if (!starts_with(name, stem + ".") || starts_with(zip_.names[k], "__MACOSX"))
                continue;
            std::istringstream in(zip_.read(k));
            return text_file(in, quoted_text(zip_.names[k]) + " in " + links_.file.name,
                             links_.file.limits);
        }
        return std::nullopt;
    }

    /// Sets `size` if that is 0.
    static std::vector<double> square_in(const text_file& file, std::size_t& size) {
        table rows(file);
        rows.require_rows();
        size = size > 0 ? size : rows.sample[0].size();
        std::vector<double> values;
        for (table::row row; rows.next(row);) {
            if (row.size() != size)
                file.fail(row.line, "this row has ", row.size(), " values, but there are ", size,
                          " regions");
            for (std::size_t j = 0; j < size; ++j)
                values.push_back(rows.number(row, j, "the value"));
        }
        if (values.size() != size * size)
            file.fail(0, "it has ", values.size() / size, " rows, but there are ", size,
                      " regions");
        return values;
    }

    void read_labels(const text_file& file, std::size_t size) {
        table rows(file);
        std::vector<std::string> labels;
        for (table::row row; rows.next(row);)
            labels.emplace_back(row[0]);
        if (labels.size() != size)
            file.fail(0, "it has ", labels.size(), " rows, but there are ", size, " regions");
        links_.prefer_labels(labels);
    }

    link_collector& links_;
    zip_archive zip_;
};

inline constexpr network_format connectivity_format{
    file_format::connectivity,
    [](const file_start& start, const read_options& /*options*/) {
        return starts_with(start.file.text, "PK\3\4");
    },
    [](link_collector& links) { connectivity_reader(links).read(); }};

} // namespace cia_odeint::detail

#endif
