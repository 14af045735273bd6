#include "signals.hpp"

#include <cia_odeint/io/csv.hpp>
#include <cia_odeint/io/output_file.hpp>

#include <cia_odeint/network/detail/form/lattice/fourier_line.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <utility>

namespace cia_sim {
namespace {

using signal_list = std::vector<std::vector<double>>;

/// Of signals with a mean of 0. One that is constant has no correlation.
std::vector<double> correlations_of(const signal_list& all) {
    const auto as_vector = [](const std::vector<double>& one) {
        return Eigen::VectorXd::Map(one.data(), static_cast<Eigen::Index>(one.size()));
    };
    std::vector<Eigen::VectorXd> units; // Products of tiny signals would underflow.
    units.reserve(all.size());
    for (const std::vector<double>& one : all)
        units.emplace_back(as_vector(one) / as_vector(one).stableNorm());
    std::vector<double> result(all.size() * all.size());
    for (std::size_t m = 0; m < all.size(); ++m)
        for (std::size_t l = 0; l <= m; ++l)
            result[m * all.size() + l] = result[l * all.size() + m] = units[m].dot(units[l]);
    return result;
}

/// The mean one-sided power density, under Hann's window, at the frequencies k / (size * interval).
std::vector<double> spectrum_of(const signal_list& all, std::size_t size, double interval) {
    const auto samples = static_cast<double>(all[0].size());
    const double scale = 2 * interval / (0.375 * samples * static_cast<double>(all.size()));
    const cia::detail::fourier_line<double> transform(size);
    std::vector<cia::detail::fft_number<double>> windowed(size);
    std::vector<cia::detail::fft_number<double>> waves(size);
    std::vector<double> power(size / 2);
    for (const std::vector<double>& one : all) {
        for (std::size_t i = 0; i < one.size(); ++i)
            windowed[i].re =
                one[i] *
                std::pow(std::sin(std::acos(-1.0) * (static_cast<double>(i) + 0.5) / samples), 2);
        transform(windowed.data(), waves.data());
        for (std::size_t k = 0; k < power.size(); ++k)
            power[k] += scale * (waves[k].re * waves[k].re + waves[k].im * waves[k].im);
    }
    return power;
}

} // namespace

signals::signals(std::string name, std::size_t component, bool is_phase, std::size_t nodes)
    : name_(is_phase ? "sin " + name : std::move(name)), component_(component), is_phase_(is_phase),
      nodes_(nodes), shown_(std::min<std::size_t>(nodes, 1000)) {}

void signals::measure(const state& x, std::vector<double>& traces) const {
    for (std::size_t i = 0; i < shown_; ++i) {
        const double value = x(node_of(i), component_);
        traces.push_back(is_phase_ ? std::sin(value) : value);
    }
}

void signals::write_table(const std::vector<double>& correlations,
                          const std::vector<std::string>& labels,
                          const std::filesystem::path& path) const {
    cia::output_file file(path);
    std::string line = "node";
    for (std::size_t l = 0; l < shown_; ++l)
        (line += ',') += cia::csv_text(labels[node_of(l)]);
    file.write(line + '\n');
    for (std::size_t m = 0; m < shown_; ++m) {
        line = cia::csv_text(labels[node_of(m)]);
        for (std::size_t l = 0; l < shown_; ++l) {
            const double value = correlations[m * shown_ + l];
            std::array<char, 32> digits{','};
            const char* end =
                std::to_chars(&digits[1], &digits.back(), std::isnan(value) ? NAN : value).ptr;
            line.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
        }
        file.write(line += '\n');
    }
    file.commit();
}

void signals::report(const std::vector<double>& traces, std::vector<double> times,
                     const std::vector<std::string>& labels, const std::filesystem::path& table,
                     cia::html_report& page) const {
    constexpr std::size_t least_samples = 16;
    if (times.size() < least_samples || shown_ == 0) {
        std::cerr << "note: correlations need " << least_samples << " samples; shorten --every\n";
        return page.add_note(
            text("Correlations need ", least_samples, " samples; shorten --every."));
    }
    if (shown_ < nodes_)
        std::cerr << "note: the correlations are of " << shown_ << " evenly spread nodes\n";
    times.pop_back(); // The last may be off the grid.
    const std::size_t first = times.size() / 2;
    signal_list all(shown_);
    for (std::size_t node = 0; node < shown_; ++node) {
        double mean = 0;
        for (std::size_t row = first; row < times.size(); ++row)
            mean += all[node].emplace_back(traces.at(row * shown_ + node) -
                                           traces[first * shown_ + node]);
        for (double& value : all[node])
            value -= mean / static_cast<double>(times.size() - first);
    }
    const std::vector<double> correlations = correlations_of(all);
    write_table(correlations, labels, table);
    page.add_matrix("Correlations of " + name_, correlations,
                    text("From t = ", times[first], " on, between ", shown_, " of ", nodes_,
                         " nodes in their given order."));

    std::size_t size = 1;
    while (size < 2 * all[0].size())
        size *= 2;
    const double interval = times[1] - times[0];
    std::vector<double> frequencies(size / 2);
    for (std::size_t k = 0; k < frequencies.size(); ++k)
        frequencies[k] = static_cast<double>(k) / (static_cast<double>(size) * interval);
    const std::vector<double> power = spectrum_of(all, size, interval);
    const double peak = frequencies[static_cast<std::size_t>(
        std::max_element(power.begin(), power.end()) - power.begin())];
    page.add_plot(text("Spectrum of ", name_, ", with its peak at ", std::setprecision(3), peak),
                  "cycles in a unit of time", "mean power", frequencies, {{"all nodes", power}});
}

} // namespace cia_sim
