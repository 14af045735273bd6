#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FOURIER_TRANSFORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FOURIER_TRANSFORM_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/form/lattice/fft_lanes.hpp>
#include <cia_odeint/network/detail/form/lattice/fourier_grid.hpp>
#include <cia_odeint/network/detail/form/lattice/fourier_line.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

inline namespace CIA_ODEINT_ISA {

/// The Fourier transform of two real tables at once, as the parts of one complex table.
///
/// A slab has a few adjacent frequencies of the last axis, one in each lane, for all lines. The
/// inverse is the forward transform between two swaps of the real and the imaginary part.
class fourier_transform {
public:
    using number = fft_number<fft_lanes>;
    static constexpr std::size_t lanes = fft_lanes::size;

    /// Two columns of a table, and what they are multiplied by on their way in or out.
    template <class Value>
    struct columns {
        std::array<Value*, 2> first;
        std::array<double, 2> factors;
        std::size_t stride;
        std::size_t rows;
    };

    explicit fourier_transform(const fourier_grid& grid)
        : grid_(grid), along_{line(grid.extents[0]), line(grid.extents[1]), line(grid.extents[2])},
          values_(slabs() * grid.lines()) {
        for (std::size_t i = 0; grid.is_folded && i < values_.size(); ++i) {
            number& turn = turns_.emplace_back();
            for (std::size_t k = 0; k < lanes; ++k) {
                const std::size_t steps =
                    i % grid.lines() * (i / grid.lines() * lanes + k) % grid.size();
                const fft_number<double> root = root_of_unity(steps, grid.size());
                turn.re.values[k] = root.re;
                turn.im.values[k] = root.im;
            }
        }
    }

    std::size_t slabs() const { return divide_up(grid_.extents[2], lanes); }
    /// Slab by line.
    const buffer<number>& values() const { return values_; }

    /// The first half of the forward transform.
    void load(const columns<const double>& table, const fourier_grid::placement& where,
              std::size_t threads) {
        for_each_band(where, table.rows, threads, [&](const band& lines, thread_space& own) {
            if (lines.is_used) {
                for_each_number(
                    lines, where, [&](std::size_t place, std::size_t k, std::size_t row) {
                        const bool is_there = row < table.rows;
                        own.in[place].re.values[k] =
                            is_there ? table.first[0][row * table.stride] * table.factors[0] : 0;
                        own.in[place].im.values[k] =
                            is_there ? table.first[1][row * table.stride] * table.factors[1] : 0;
                    });
                along_[2](own.in.data(), own.out.data());
            } else {
                std::fill(own.out.begin(), own.out.end(), number{});
            }
            std::fill(own.out.begin() + to_signed(grid_.extents[2]), own.out.end(), number{});
            for (std::size_t slab = 0; slab < slabs(); ++slab)
                transpose(&own.out[slab * lanes], lanes,
                          &values_[slab * grid_.lines() + lines.first], lines.count);
        });
    }

    /// The second half, for each slab. If `between(first index, its numbers)` returns true, it has
    /// left them swapped, and the first half of the inverse follows.
    void across(std::size_t threads, function_ref<bool(std::size_t, number*)> between) {
        parallel_for(slabs(), threads, [&](std::size_t slab, std::size_t thread) {
            const std::size_t first = slab * grid_.lines();
            turn(first);
            run_slab(thread_spaces_[thread], &values_[first]);
            if (!between(first, &values_[first]))
                return;
            run_slab(thread_spaces_[thread], &values_[first]);
            turn(first);
        });
    }

    /// The second half of the inverse. It is not divided by the size.
    void store(const columns<double>& table, const fourier_grid::placement& where,
               std::size_t threads) {
        for_each_band(where, table.rows, threads, [&](const band& lines, thread_space& own) {
            if (!lines.is_used)
                return;
            for (std::size_t slab = 0; slab < slabs(); ++slab)
                transpose(&values_[slab * grid_.lines() + lines.first], lines.count,
                          &own.in[slab * lanes], lanes);
            along_[2](own.in.data(), own.out.data());
            for_each_number(lines, where, [&](std::size_t place, std::size_t k, std::size_t row) {
                if (row >= table.rows)
                    return;
                table.first[1][row * table.stride] = own.out[place].re.values[k] * table.factors[1];
                table.first[0][row * table.stride] = own.out[place].im.values[k] * table.factors[0];
            });
        });
    }

private:
    using line = fourier_line<fft_lanes>;

    struct thread_space {
        buffer<number> in;
        buffer<number> out;
        buffer<number> column;
    };

    /// The lines that are transformed together.
    struct band {
        std::size_t first;
        std::size_t count;
        std::array<std::size_t, lanes> bases;
        bool is_used;
    };

    template <class Visit>
    void for_each_band(const fourier_grid::placement& where, std::size_t rows, std::size_t threads,
                       Visit visit) {
        at_least(thread_spaces_, threads);
        for (thread_space& own : thread_spaces_) {
            own.in.resize(slabs() * lanes);
            own.out.resize(slabs() * lanes);
            own.column.resize(2 * std::max(grid_.extents[0], grid_.extents[1]));
        }
        parallel_for(
            divide_up(grid_.lines(), lanes), threads,
            [&](std::size_t b, std::size_t thread) {
                band lines{b * lanes, std::min(lanes, grid_.lines() - b * lanes), {}, false};
                for (std::size_t k = 0; k < lanes; ++k) {
                    lines.bases[k] = k < lines.count ? where.bases[lines.first + k] : rows;
                    lines.is_used = lines.is_used || lines.bases[k] < rows;
                }
                visit(lines, thread_spaces_[thread]);
            },
            schedule::on_demand);
    }

    /// Calls `visit(place on the lines, lane, row of the table)`.
    template <class Visit>
    void for_each_number(const band& lines, const fourier_grid::placement& where,
                         Visit visit) const {
        const std::size_t* places = where.places.data();
        const std::array<std::size_t, lanes> bases = lines.bases;
        const std::size_t length = grid_.extents[2];
        if (grid_.is_folded)
            for (std::size_t p = 0; p < length; ++p)
                for (std::size_t k = 0; k < lanes; ++k)
                    visit(
                        p, k,
                        bases[k] +
                            places[p * grid_.lines() + lines.first + std::min(k, lines.count - 1)]);
        else
            for (std::size_t p = 0; p < length; ++p)
#pragma GCC unroll 8
                for (std::size_t k = 0; k < lanes; ++k)
                    visit(p, k, bases[k] + places[p]);
    }

    /// Lane k of number j becomes lane j of number k. Missing numbers count as 0.
    static void transpose(const number* from, std::size_t given, number* to, std::size_t wanted) {
        std::array<number, lanes> square;
        if (given < lanes) {
            std::fill(std::copy_n(from, given, square.begin()), square.end(), number{});
            from = square.data();
        }
        for (std::size_t k = 0; k < wanted; ++k) {
            number result{};
#pragma GCC unroll 8
            for (std::size_t j = 0; j < lanes; ++j) {
                result.re.values[j] = from[j].re.values[k];
                result.im.values[j] = from[j].im.values[k];
            }
            to[k] = result;
        }
    }

    void run_slab(thread_space& own, number* slab) const {
        const std::size_t rows = grid_.extents[0];
        const std::size_t length = grid_.extents[1];
        number* spare = own.column.data();
        for (number* row = slab; row != slab + rows * length; row += length) {
            std::copy_n(row, length, spare);
            along_[1](spare, row);
        }
        for (std::size_t j = 0; rows > 1 && j < length; ++j) {
            for (std::size_t i = 0; i < rows; ++i)
                spare[i] = slab[i * length + j];
            along_[0](spare, spare + rows);
            for (std::size_t i = 0; i < rows; ++i)
                slab[i * length + j] = spare[rows + i];
        }
    }

    /// Multiplies a slab by the twiddles that join the two axes of a folded grid into one
    /// transform.
    void turn(std::size_t first) {
        for (std::size_t i = first; grid_.is_folded && i < first + grid_.lines(); ++i)
            values_[i] = values_[i] * turns_[i];
    }

    fourier_grid grid_;
    std::array<line, 3> along_; // Each axis of the grid.
    buffer<number> values_;
    buffer<number> turns_; // Between the two axes of a folded one.
    std::vector<thread_space> thread_spaces_;
};

} // namespace CIA_ODEINT_ISA

} // namespace cia_odeint::detail

#endif
