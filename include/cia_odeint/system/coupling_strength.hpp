#ifndef CIA_ODEINT_SYSTEM_COUPLING_STRENGTH_HPP
#define CIA_ODEINT_SYSTEM_COUPLING_STRENGTH_HPP

#include <cia_odeint/detail/error.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

namespace cia_odeint {

/// A strength that varies: a vector with a value for each receiver, a function K(t), or a product
/// of those.
class coupling_strength {
public:
    /// In the user's order. It is copied.
    template <class Real>
    coupling_strength(const std::vector<Real>& by_node)
        : by_node_(std::make_shared<std::vector<double>>(by_node.begin(), by_node.end())) {}

    /// It is called once in each evaluation, and a few times more for a Jacobian's time derivative.
    template <class F, class = std::enable_if_t<std::is_invocable_r_v<double, const F&, double>>>
    coupling_strength(F of_time) : of_time_(std::move(of_time)) {}

    /// 1 for all nodes and times.
    static coupling_strength one() { return {}; }

    /// Null if all nodes have the same.
    const std::vector<double>* by_node() const { return by_node_.get(); }
    bool depends_on_time() const { return static_cast<bool>(of_time_); }
    /// The factor that depends on the time.
    double at(double t) const { return of_time_ ? of_time_(t) : 1; }

    friend coupling_strength operator*(const coupling_strength& a, const coupling_strength& b) {
        coupling_strength product = a;
        if (b.of_time_)
            product.of_time_ = [a, b](double t) { return a.at(t) * b.at(t); };
        if (a.by_node_ && b.by_node_) {
            std::vector<double> values = *a.by_node_;
            detail::require_one_per_node(b.by_node_->size(), values.size(), "the strength");
            for (std::size_t node = 0; node < values.size(); ++node)
                values[node] *= (*b.by_node_)[node];
            product.by_node_ = std::make_shared<std::vector<double>>(std::move(values));
        } else if (b.by_node_) {
            product.by_node_ = b.by_node_;
        }
        return product;
    }

private:
    coupling_strength() = default;

    std::shared_ptr<const std::vector<double>> by_node_;
    std::function<double(double)> of_time_;
};

} // namespace cia_odeint

#endif
