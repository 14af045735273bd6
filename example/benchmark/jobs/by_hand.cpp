// cia_benchmark_by_hand JOB DT STEPS: the jobs of race.py, as programs written for them alone.
#include "../history_loop.hpp"

#include <fftw3.h>

#include <charconv>
#include <filesystem>
#include <fstream>
#include <map>
#include <numeric>
#include <string>

namespace bench::by_hand {

struct stepping {
    double dt;
    int steps;
};

/// All numbers of a file, after its header if it has one.
template <class Number>
std::vector<Number> numbers_in(const char* path) {
    std::string text(std::filesystem::file_size(path), '\0');
    std::ifstream(path).read(text.data(), static_cast<std::streamsize>(text.size()));
    std::vector<Number> all;
    const char* const end = text.data() + text.size();
    for (const char* at = text.data() + (text[0] == 'n' ? text.find('\n') : 0); at < end; ++at) {
        Number value{};
        const auto [next, error] = std::from_chars(at, end, value);
        if (error == std::errc())
            all.push_back(value);
        at = next;
    }
    return all;
}

/// One of the columns after the label.
state node_column(const state& table, std::size_t columns, std::size_t column) {
    state values(table.size() / (columns + 1));
    for (std::size_t m = 0; m < values.size(); ++m)
        values[m] = table[m * (columns + 1) + 1 + column];
    return values;
}

/// Each edge is listed once. The rows are left unsorted, and the values unset.
csr_matrix read_edges(std::size_t nodes) {
    const std::vector<int> ends = numbers_in<int>("network");
    const auto size = static_cast<Eigen::Index>(nodes);
    csr_matrix links(size, size);
    links.resizeNonZeros(static_cast<Eigen::Index>(ends.size()));
    int* const starts = links.outerIndexPtr();
    for (const int node : ends)
        ++starts[node];
    std::partial_sum(starts, starts + size + 1, starts);
    for (std::size_t i = 0; i < ends.size(); ++i)
        links.innerIndexPtr()[--starts[ends[i]]] = ends[i ^ 1U];
    return links;
}

void write_result(const state& values) {
    std::string text(25 * values.size(), '\0');
    char* at = text.data();
    for (const double value : values) {
        at = std::to_chars(at, at + 24, value).ptr;
        *at++ = '\n';
    }
    std::ofstream("result").write(text.data(), at - text.data());
}

state kuramoto_run(const csr_matrix& links, const state& table, double strength, stepping time) {
    state theta = node_column(table, 2, 0);
    const state omega = node_column(table, 2, 1);
    feature_matrix own(links.rows(), 2);
    for (int step = 0; step < time.steps; ++step) {
        vector_sines(theta, own);
        const double* features = own.data();
        for (std::size_t m = 0; m < theta.size(); ++m) {
            const numbers<2> sums = sum_of_features<2>(links, m, features);
            theta[m] +=
                time.dt *
                (omega[m] + strength * (sums[0] * features[2 * m + 1] - sums[1] * features[2 * m]));
        }
    }
    return theta;
}

state social(stepping time) {
    const state table = numbers_in<double>("nodes.csv");
    return kuramoto_run(read_edges(table.size() / 3), table, 0.01, time);
}

state sweep(stepping time) {
    const state table = numbers_in<double>("nodes.csv");
    const csr_matrix links = read_edges(table.size() / 3);
    state orders;
    for (int k = 0; k < 64; ++k) {
        std::complex<double> field = 0;
        for (const double phase : kuramoto_run(links, table, 0.0005 * k, time))
            field += std::polar(1.0, phase);
        orders.push_back(std::abs(field) / static_cast<double>(links.rows()));
    }
    return orders;
}

state epidemic(stepping time) {
    state x = node_column(numbers_in<double>("nodes.csv"), 1, 0);
    const csr_matrix links = read_edges(x.size());
    state next = x;
    for (int step = 0; step < time.steps; ++step, x.swap(next))
        for (std::size_t m = 0; m < x.size(); ++m)
            next[m] =
                x[m] +
                time.dt * (0.05 * (1 - x[m]) * sum_of_features<1>(links, m, x.data())[0] - x[m]);
    return x;
}

state connectome(stepping time) {
    const state table = numbers_in<double>("nodes.csv");
    const state weights = numbers_in<double>("network");
    const state lengths = numbers_in<double>("lengths");
    const std::size_t nodes = table.size() / 3;
    state start;
    for (std::size_t m = 0; m < nodes; ++m)
        start.insert(start.end(), {table[3 * m + 1], table[3 * m + 2]});
    const auto size = static_cast<Eigen::Index>(nodes);
    using dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    history_loop<2> loop(
        dense::Map(weights.data(), size, size).sparseView(),
        [&](std::size_t l, std::size_t m) { return lengths[m * nodes + l]; }, time.dt, start);
    loop.advance(time.steps, hopf_link, hopf_slope);
    return loop.x;
}

/// Both features as one complex array, by FFTW.
state chimera(stepping time) {
    constexpr int side = 256;
    const state table = numbers_in<double>("nodes.csv");
    state theta = node_column(table, 2, 0);
    const state omega = node_column(table, 2, 1);
    cia::detail::buffer<std::complex<double>> waves(theta.size());
    auto* const data = reinterpret_cast<fftw_complex*>(waves.data());
    fftw_plan there = fftw_plan_dft_2d(side, side, data, data, FFTW_FORWARD, FFTW_MEASURE);
    fftw_plan back = fftw_plan_dft_2d(side, side, data, data, FFTW_BACKWARD, FFTW_MEASURE);
    const auto steps_to = [](int place) { return std::min(place, side - place); };
    for (int m = 0; m < side * side; ++m)
        waves[static_cast<std::size_t>(m)] =
            m == 0 ? 0 : std::exp(-std::hypot(steps_to(m / side), steps_to(m % side)) / 8);
    fftw_execute(there);
    state spectrum;
    for (const std::complex<double> wave : waves)
        spectrum.push_back(wave.real() / waves[0].real() / (side * side));

    feature_matrix own(side * side, 2);
    const double* features = own.data();
    for (int step = 0; step < time.steps; ++step) {
        vector_sines(theta, own);
        std::copy_n(features, 2 * theta.size(), data[0]);
        fftw_execute(there);
        for (std::size_t m = 0; m < theta.size(); ++m)
            waves[m] *= spectrum[m];
        fftw_execute(back);
        for (std::size_t m = 0; m < theta.size(); ++m) {
            const double sines = data[m][0] * features[2 * m + 1] - data[m][1] * features[2 * m];
            const double cosines = data[m][0] * features[2 * m] + data[m][1] * features[2 * m + 1];
            theta[m] += time.dt * (omega[m] + std::cos(0.6) * sines - std::sin(0.6) * cosines);
        }
    }
    fftw_destroy_plan(there);
    fftw_destroy_plan(back);
    return theta;
}

/// Each pair once, on vector instructions.
state flock(stepping time) {
    using batch = xsimd::batch<double>;
    const state table = numbers_in<double>("nodes.csv");
    auto [x, y, u, v] = std::array{node_column(table, 4, 0), node_column(table, 4, 1),
                                   node_column(table, 4, 2), node_column(table, 4, 3)};
    const std::size_t birds = x.size(); // A multiple of the lanes.
    for (int step = 0; step < time.steps; ++step) {
        state du(birds);
        state dv(birds);
        for (std::size_t m = 0; m < birds; ++m) {
            const std::size_t own = m - m % batch::size;
            batch along(0.0);
            batch across(0.0);
            for (std::size_t l = own; l < birds; l += batch::size) {
                const auto gap = [&](const state& values) {
                    return batch::load_unaligned(&values[l]) - values[m];
                };
                const batch phi =
                    1.0 / cia::detail::square_root(1.0 + gap(x) * gap(x) + gap(y) * gap(y));
                const batch pull_u = phi * gap(u);
                const batch pull_v = phi * gap(v);
                along += pull_u;
                across += pull_v;
                if (l == own)
                    continue;
                (batch::load_unaligned(&du[l]) - pull_u).store_unaligned(&du[l]);
                (batch::load_unaligned(&dv[l]) - pull_v).store_unaligned(&dv[l]);
            }
            du[m] += cia::detail::sum_of_lanes<double>(along);
            dv[m] += cia::detail::sum_of_lanes<double>(across);
        }
        for (std::size_t m = 0; m < birds; ++m) {
            x[m] += time.dt * u[m];
            y[m] += time.dt * v[m];
            u[m] += time.dt * du[m] / static_cast<double>(birds);
            v[m] += time.dt * dv[m] / static_cast<double>(birds);
        }
    }
    state result;
    for (std::size_t m = 0; m < birds; ++m)
        result.insert(result.end(), {x[m], y[m], u[m], v[m]});
    return result;
}

} // namespace bench::by_hand

int main(int argc, char** argv) {
    using namespace bench::by_hand;
    const std::map<std::string, bench::state (*)(stepping)> jobs{
        {"social", social},   {"epidemic", epidemic}, {"connectome", connectome},
        {"chimera", chimera}, {"flock", flock},       {"sweep", sweep}};
    if (argc != 4 || jobs.count(argv[1]) == 0)
        return 2;
    write_result(jobs.at(argv[1])({std::stod(argv[2]), std::stoi(argv[3])}));
}
