#ifndef CIA_ODEINT_SYSTEM_JACOBIAN_HPP
#define CIA_ODEINT_SYSTEM_JACOBIAN_HPP

#include <cia_odeint/system/network_system.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint {

/// The dense Jacobian of a system, in the forms that odeint's implicit steppers call. It is built
/// column by column from `jacobian_times`, into any matrix of the right size with `J(i, j)`.
template <class Real = double>
class dense_jacobian {
public:
    explicit dense_jacobian(network_system<Real> system) : system_(std::move(system)) {}

    /// For `implicit_euler`.
    template <class State, class Matrix>
    void operator()(const State& x, Matrix& jacobian, double t) const {
        const std::size_t size = system_.size();
        const auto [rows, columns] = shape_of(jacobian);
        if (rows != size || columns != size)
            detail::fail("the Jacobian is ", size, " x ", size, ", but the matrix is ", rows, " x ",
                         columns);
        using index = std::conditional_t<detail::is_matrix<Matrix>, std::ptrdiff_t, std::size_t>;
        std::vector<Real> direction(size);
        std::vector<Real> column(size);
        for (std::size_t j = 0; j < size; ++j) {
            direction[j] = 1;
            system_.jacobian_times(x, direction, column, t);
            direction[j] = 0;
            for (std::size_t i = 0; i < size; ++i)
                jacobian(static_cast<index>(i), static_cast<index>(j)) = column[i];
        }
    }

    /// For `rosenbrock4`, which also needs the partial derivative by the time.
    template <class State, class Matrix, class Derivative>
    void operator()(const State& x, Matrix& jacobian, double t, Derivative& dfdt) const {
        (*this)(x, jacobian, t);
        const std::vector<Real> zeros(system_.size());
        auto still = detail::view_of(x);
        still.values = zeros.data();
        detail::evaluate(system_, detail::wanted_result::time_derivative, detail::view_of(x), still,
                         detail::view_of(dfdt), t);
    }

private:
    template <class Matrix>
    static std::pair<std::size_t, std::size_t> shape_of(const Matrix& matrix) {
        if constexpr (detail::is_matrix<Matrix>)
            return {static_cast<std::size_t>(matrix.rows()),
                    static_cast<std::size_t>(matrix.cols())};
        else
            return {matrix.size1(), matrix.size2()};
    }

    network_system<Real> system_;
};

/// The pair that `rosenbrock4` and `implicit_euler` take as their system.
template <class Real>
std::pair<network_system<Real>, dense_jacobian<Real>>
with_jacobian(const network_system<Real>& system) {
    return {system, dense_jacobian<Real>(system)};
}

} // namespace cia_odeint

#endif
