#ifndef CIA_ODEINT_EXAMPLE_BENCHMARK_HISTORY_LOOP_HPP
#define CIA_ODEINT_EXAMPLE_BENCHMARK_HISTORY_LOOP_HPP

#include "baselines.hpp"

#include <algorithm>
#include <functional>

namespace bench {

/// Euler steps by hand, with whole steps of delay. The history is written twice over, so that a
/// link reads at a fixed offset from the present. `send(sender, receiver)` is a link's term.
template <int Size>
class history_loop {
public:
    history_loop(const csr_matrix& links,
                 const std::function<double(std::size_t, std::size_t)>& length, double dt,
                 const state& start)
        : x(start), links_(links), dt_(dt) {
        const std::size_t nodes = start.size() / Size;
        for (std::size_t m = 0; m < nodes; ++m)
            for_each_in_row(links, m, [&](std::size_t l, double /*weight*/) {
                const auto lag = static_cast<std::size_t>(std::round(length(l, m) / 12.5 / dt));
                slots_ = std::max(slots_, lag + 1);
                offsets_.push_back(static_cast<int>(l * Size) -
                                   static_cast<int>(lag * start.size()));
            });
        for (std::size_t slot = 0; slot < 2 * slots_; ++slot)
            past_.insert(past_.end(), start.begin(), start.end());
    }

    state x;

    template <class Send, class Slope>
    void advance(int steps, Send send, Slope slope) {
        for (int k = 0; k < steps; ++k, now_ = (now_ + 1) % slots_) {
            double* present = &past_[(slots_ + now_) * x.size()];
            std::copy(x.begin(), x.end(), present);
            std::copy(x.begin(), x.end(), &past_[now_ * x.size()]);
            for (std::size_t m = 0; m < x.size() / Size; ++m) {
                const numbers<Size> own(present + m * Size);
                const auto term = [&](int e) -> numbers<Size> {
                    return links_.valuePtr()[e] *
                           send(numbers<Size>(present + offsets_[static_cast<std::size_t>(e)]),
                                own);
                };
                numbers<Size> even = numbers<Size>::Zero();
                numbers<Size> odd = even;
                int e = links_.outerIndexPtr()[m];
                const int end = links_.outerIndexPtr()[m + 1];
                for (; e + 2 <= end; e += 2) {
                    even += term(e);
                    odd += term(e + 1);
                }
                if (e < end)
                    even += term(e);
                numbers<Size>::Map(&x[m * Size]) += dt_ * slope(own, even + odd);
            }
        }
    }

private:
    csr_matrix links_;
    double dt_;
    std::vector<int> offsets_;
    state past_;
    std::size_t slots_ = 1;
    std::size_t now_ = 0;
};

// The shipped model hopf-connectome, with its defaults.
inline const auto hopf_link = [](const numbers<2>& l, const numbers<2>& m) -> numbers<2> {
    return l - m;
};
inline const auto hopf_slope = [](const numbers<2>& z, const numbers<2>& input) -> numbers<2> {
    return (0.25 - z.square().sum()) * z + 0.2 * numbers<2>(-z[1], z[0]) + 0.5 * input;
};

} // namespace bench

#endif
