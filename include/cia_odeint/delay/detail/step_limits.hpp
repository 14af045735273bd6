#ifndef CIA_ODEINT_DELAY_DETAIL_STEP_LIMITS_HPP
#define CIA_ODEINT_DELAY_DETAIL_STEP_LIMITS_HPP

#include <cia_odeint/delay/detail/delay_set.hpp>
#include <cia_odeint/delay/detail/timeline.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace cia_odeint::detail {

/// Shortens adaptive steps for what the delays are about to bring. Step control finds a kink too,
/// but ending a step on it is cheaper and exact. And it cannot find a brief event that no stage
/// reads.
class step_limits {
public:
    step_limits() = default;
    explicit step_limits(const delay_set& delays)
        : echoes_(delays.kinks()), kinks_(echoes_),
          watched_(delays.distinct.size() <= 16 ? delays.distinct : std::vector<double>()) {}

    /// The derivative jumps at this time. While few kinks are ahead, its echoes join them.
    void add_switch(double clock) {
        if (kinks_.size() > 4 * echoes_.size() + 64)
            return;
        for (const double echo : echoes_)
            kinks_.push_back(clock + echo);
        std::sort(kinks_.begin(), kinks_.end(), std::greater<>());
    }

    /// Forgets the kinks that are reached, and says whether there were any.
    bool pass(double clock, double dt) {
        const std::size_t before = kinks_.size();
        while (!kinks_.empty() && kinks_.back() <= clock + std::max(1e-9 * dt, 1e-14 * clock))
            kinks_.pop_back();
        return kinks_.size() < before;
    }

    /// A step ends on the next kink. It reads only a few pieces at each delay, since short pieces
    /// show that something happened there.
    double limited(double dt, double clock, const timeline& line) const {
        constexpr std::size_t most_pieces = 12;
        double length = dt;
        for (const double delay : watched_)
            if (const std::size_t last = line.piece_at(clock - delay) + most_pieces;
                last < line.end_count())
                length = std::min(
                    length, std::max(line.ends[last - line.dropped] - (clock - delay), 1e-6 * dt));
        return !kinks_.empty() && kinks_.back() - clock < length * (1 - 1e-8)
                   ? kinks_.back() - clock
                   : length;
    }

private:
    std::vector<double> echoes_; // How long after a kink its echoes come.
    std::vector<double> kinks_;  // Those ahead, in descending order.
    std::vector<double> watched_;
};

} // namespace cia_odeint::detail

#endif
