#ifndef CIA_ODEINT_DELAY_DELAY_HPP
#define CIA_ODEINT_DELAY_DELAY_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/system/term.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace cia_odeint {

/// A number for the link from a source to a target.
using link_function = std::function<double(std::size_t source, std::size_t target)>;

/// Looks lengths up in an Eigen matrix, whose rows receive, or in anything that has
/// `for_each_link`, such as a network or its file. In the latter, a missing length is an error, but
/// is 0 on a self-loop.
template <class Lengths>
link_function link_lengths(const Lengths& lengths) {
    if constexpr (std::is_base_of_v<Eigen::EigenBase<Lengths>, Lengths>) {
        return [all = std::make_shared<typename Lengths::PlainObject>(lengths)](
                   std::size_t source, std::size_t target) {
            const auto row = static_cast<Eigen::Index>(target);
            const auto column = static_cast<Eigen::Index>(source);
            constexpr bool is_dense = std::is_base_of_v<Eigen::DenseBase<Lengths>, Lengths>;
            if (row >= all->rows() || column >= all->cols() ||
                (!is_dense && row != column && all->coeff(row, column) == 0))
                detail::fail("the link from node ", source, " to node ", target, " has no length");
            return static_cast<double>(all->coeff(row, column));
        };
    } else {
        using entry = std::pair<std::pair<std::size_t, std::size_t>, double>;
        const auto all = std::make_shared<std::vector<entry>>();
        lengths.for_each_link([&](std::size_t source, std::size_t target, double length) {
            all->push_back({{target, source}, length});
        });
        const auto by_ends = [](const entry& a, const entry& b) { return a.first < b.first; };
        std::sort(all->begin(), all->end(), by_ends);
        return [all, by_ends](std::size_t source, std::size_t target) {
            const auto [found, end] =
                std::equal_range(all->begin(), all->end(), entry{{target, source}, 0}, by_ends);
            if (found == end && source != target)
                detail::fail("the link from node ", source, " to node ", target, " has no length");
            return found == end ? 0.0 : found->second;
        };
    }
}

namespace detail {
struct delay_data {
    std::size_t communities = 0; ///< The side of `values`; 0 if that is one delay for all.
    std::vector<double> values;
    link_function by_link = nullptr;
};
} // namespace detail

/// How long a sender's state takes to reach a receiver.
class delay {
public:
    /// The same for all links.
    explicit delay(double time) : data_{0, {time}} {
        detail::require_non_negative(time, "a delay");
    }

    /// `times(c, d)` is the delay from the network's community d to its community c. The nodes that
    /// are in none need one further row and column.
    static delay between_communities(const Eigen::MatrixXd& times) {
        if (times.rows() != times.cols() || times.size() == 0)
            detail::fail("delays between communities need a square matrix, but this one is ",
                         times.rows(), " x ", times.cols());
        delay result(0.0);
        result.data_ = {static_cast<std::size_t>(times.rows()), {}};
        for (Eigen::Index c = 0; c < times.rows(); ++c)
            for (Eigen::Index d = 0; d < times.cols(); ++d) {
                detail::require_non_negative(
                    times(c, d),
                    detail::message("the delay from community ", d, " to community ", c).c_str());
                result.data_.values.push_back(times(c, d));
            }
        return result;
    }

    /// It is asked for each link when a term or its direct sum is made.
    static delay by_link(link_function time) {
        if (!time)
            detail::fail("the function for the links' delays is empty");
        delay result(0.0);
        result.data_.by_link = std::move(time);
        return result;
    }

    /// Each link's length over the speed. `lengths` is as for `link_lengths`.
    template <class Lengths>
    static delay from_lengths(const Lengths& lengths, double speed) {
        if (!(speed > 0))
            detail::fail("the speed must be positive, but is ", speed);
        return by_link(
            [length = link_lengths(lengths), speed](std::size_t source, std::size_t target) {
                return length(source, target) / speed;
            });
    }

private:
    friend struct detail::access;

    detail::delay_data data_;
};

/// The term K w_m sum_l a_ml g(x_l(t - delay), x_m(t)). Its system needs a stepper from
/// `with_delays`.
template <class Real>
term<Real> couple(const network& links, const coupling<Real>& g, const delay& lag,
                  double strength = 1, normalisation rule = normalisation::node_count,
                  summation method = summation::automatic);

namespace detail {
template <class Real>
term<Real> input_term(const network& links, const node_input& input, std::size_t output);
} // namespace detail

/// A term whose value is each node's own component, as it was one delay ago, or a delay for each
/// node. It adds to `output`; as one of the sums that dynamics take, leave that at 0.
template <class Real = double, class Delay>
term<Real> own_past(const network& links, const Delay& lag, std::size_t component = 0,
                    std::size_t output = 0) {
    return detail::input_term<Real>(links, node_input::past(component, lag), output);
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/delay/impl/delay.ipp>
#endif

#endif
