#ifndef CIA_ODEINT_OBSERVE_SUM_ERROR_HPP
#define CIA_ODEINT_OBSERVE_SUM_ERROR_HPP

#include <cia_odeint/detail/error.hpp>

#include <boost/config.hpp>

#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>

namespace cia_odeint {

/// A row of a sum differs from the direct sum by more than the library promises.
class BOOST_SYMBOL_VISIBLE sum_error : public std::runtime_error {
public:
    sum_error(const std::string& sum, std::size_t node, double t, double found, double direct,
              double magnitude)
        : sum_error(node, detail::message("at t = ", t, ", ", sum, " is ", found, " for node "),
                    detail::message(", but its links add up to ", direct,
                                    ", and their magnitudes to ", magnitude)) {}

    /// In the user's order.
    std::size_t node() const { return node_; }

    /// The message, with a name for the node.
    std::string with_node(const std::string& name) const { return before_ + name + after_; }

private:
    sum_error(std::size_t node, std::string before, std::string after)
        : std::runtime_error(detail::message("cia_odeint: ", before, node, after)), node_(node),
          before_(std::move(before)), after_(std::move(after)) {}

    std::size_t node_;
    std::string before_;
    std::string after_;
};

} // namespace cia_odeint

#endif
