#ifndef CIA_ODEINT_DELAY_DETAIL_DELAY_SET_HPP
#define CIA_ODEINT_DELAY_DETAIL_DELAY_SET_HPP

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// The range of some delays, and the delays themselves while they are few.
struct delay_set {
    static constexpr std::size_t few = 256;

    double least = HUGE_VAL;
    double most = 0;
    std::vector<double> distinct; ///< Ascending. One more than `few` if there are more.

    void add(double delay) {
        least = std::min(least, delay);
        most = std::max(most, delay);
        if (distinct.size() > few)
            return;
        const auto place = std::lower_bound(distinct.begin(), distinct.end(), delay);
        if (place == distinct.end() || *place != delay)
            distinct.insert(place, delay);
    }

    void add(const delay_set& other) {
        for (const double delay : other.distinct)
            add(delay);
        least = std::min(least, other.least);
        most = std::max(most, other.most);
    }

    /// The solution starts with a kink, and each delay passes a kink on, smoother by one
    /// derivative. These are the sums of up to six delays, in descending order; of fewer, if they
    /// would be many.
    std::vector<double> kinks() const {
        constexpr std::size_t most_kinks = 500;
        std::vector<double> found{0};
        for (int level = 0; level < 6 && distinct.size() <= few &&
                            found.size() * distinct.size() <= 16 * most_kinks;
             ++level) {
            std::vector<double> more = found;
            for (const double kink : found)
                for (const double delay : distinct)
                    more.push_back(kink + delay);
            std::sort(more.rbegin(), more.rend());
            more.erase(std::unique(more.begin(), more.end(),
                                   [](double a, double b) { return a - b <= 1e-12 * a; }),
                       more.end());
            if (more.size() > most_kinks)
                break;
            found = more;
        }
        return found;
    }
};

} // namespace cia_odeint::detail

#endif
