#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_OUTPUTS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_OUTPUTS_HPP

#include "options.hpp"
#include "output_folder.hpp"

#include <cia_odeint/io/checkpoint.hpp>
#include <cia_odeint/io/csv.hpp>
#include <cia_odeint/io/npy.hpp>
#include <cia_odeint/io/output_file.hpp>

#include <cstddef>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace cia_sim {

inline std::string state_header(const std::vector<std::string>& columns) {
    return "node," + joined(columns, ",") + "\n";
}

inline void write_state_rows(cia::output_file& file, const std::string& prefix,
                             const std::vector<std::string>& labels, const state& x) {
    std::string line;
    for (std::size_t node = 0; node < labels.size(); ++node) {
        line = prefix;
        line += cia::csv_text(labels[node]);
        for (std::size_t c = 0; c < x.dimension(); ++c)
            (line += ',') += cia::csv_number(x(node, c));
        file.write(line += '\n');
    }
}

/// `values` holds row after row.
inline void write_numbers(const std::filesystem::path& path, const std::vector<std::string>& names,
                          const std::vector<double>& values) {
    cia::output_file file(path);
    const auto end_of = [&](std::size_t i) { return (i + 1) % names.size() == 0 ? '\n' : ','; };
    for (std::size_t i = 0; i < names.size(); ++i)
        file.write(cia::csv_text(names[i]) + end_of(i));
    for (std::size_t i = 0; i < values.size(); ++i)
        file.write(cia::csv_number(values[i]) + end_of(i));
    file.commit();
}

/// Streams each sample's state: as rows `t,node,...`, or as an array of samples by nodes by
/// columns.
class trajectory {
public:
    /// The file is empty, or holds the samples so far.
    trajectory(const run_options& options, const std::vector<std::string>& labels,
               const std::vector<std::string>& columns, cia::output_file file)
        : labels_(labels), dimension_(columns.size()), binary_(options.trajectory == "npy"),
          file_(std::move(file)) {
        if (file_.size() == 0)
            file_.write(binary_ ? header(0) : "t," + state_header(columns));
        else if (binary_) // A finished file has its length there.
            file_.rewrite_start(header(0));
    }

    void add(const state& x, double t) {
        if (binary_)
            file_.write(cia::npy_bytes(x.to_vector()));
        else
            write_state_rows(file_, cia::csv_number(t) + ",", labels_, x);
    }

    /// Returns the bytes that are now safely on the disk.
    std::size_t keep(output_folder& out) {
        out.keep_trajectory(file_);
        return file_.size();
    }

    void commit(std::size_t samples) {
        if (binary_)
            file_.rewrite_start(header(samples));
        file_.commit();
    }

private:
    std::string header(std::size_t samples) const {
        return cia::npy_header({samples, labels_.size(), dimension_});
    }

    const std::vector<std::string>& labels_;
    std::size_t dimension_;
    bool binary_;
    cia::output_file file_;
};

} // namespace cia_sim

#endif
