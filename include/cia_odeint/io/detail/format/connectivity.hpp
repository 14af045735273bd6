#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_CONNECTIVITY_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_CONNECTIVITY_HPP

#include <cia_odeint/io/detail/array_matrix.hpp>
#include <cia_odeint/io/detail/format/connectivity_members.hpp>
#include <cia_odeint/io/detail/format/network_format.hpp>
#include <cia_odeint/io/detail/zip_archive.hpp>

#include <cstddef>
#include <sstream>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// The Virtual Brain's zip: the matrices weights.txt and tract_lengths.txt, in which a row
/// receives, and the regions' labels in the first column of centres.txt.
class connectivity_reader {
public:
    explicit connectivity_reader(link_collector& links) : links_(links), zip_(links.file) {}

    void read() {
        links_.format = "The Virtual Brain's connectivity";
        const connectivity_members members(links_, zip_.names);
        std::size_t size = 0;
        const std::vector<double> values = square_in(member(members.weights()), size);
        array_matrix(links_, size, size).add_dense([&](std::size_t k) { return values[k]; }, false);
        if (const auto lengths = members.beside({"tract_lengths"}))
            links_.lengths = square_in(member(*lengths), size);
        else if (links_.quantity.is_length)
            links_.file.fail(0, "it has no tract_lengths.txt beside ",
                             quoted_text(zip_.names[members.weights()]));
        if (const auto centres = members.beside({"centres", "centers"}))
            read_labels(member(*centres), size);
    }

private:
    text_file member(std::size_t index) {
        std::istringstream in(zip_.read(index));
        return {in, quoted_text(zip_.names[index]) + " in " + links_.file.name, links_.file.limits};
    }

    /// Sets `size` if that is 0.
    std::vector<double> square_in(const text_file& file, std::size_t& size) const {
        table rows(file);
        rows.require_rows();
        size = size > 0 ? size : rows.sample[0].size();
        std::vector<double> values;
        for (table::row row; rows.next(row);) {
            if (row.size() != size)
                file.fail(row.line, "this row has ", row.size(), " values, but there are ", size,
                          " regions");
            const std::size_t diagonal = values.size() / size;
            for (std::size_t j = 0; j < size; ++j)
                values.push_back(j == diagonal && links_.options.drop_self_loops
                                     ? 0
                                     : rows.number(row, j, "the value"));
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
        if (labels.size() == size + 1 && !parse_number(rows.sample[0][1])) // That is a header.
            labels.erase(labels.begin());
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
