#ifndef CIA_ODEINT_DETAIL_MATRIX_VIEW_HPP
#define CIA_ODEINT_DETAIL_MATRIX_VIEW_HPP

#include <cstddef>

namespace cia_odeint::detail {

/// A user's matrix, column by column. No type of Eigen's may reach the compiled library, since
/// their alignment depends on the compiler's flags.
struct matrix_view {
    const double* values;
    std::size_t rows;
    std::size_t columns;

    double operator()(std::size_t row, std::size_t column) const {
        return values[column * rows + row];
    }
};

template <class Matrix>
matrix_view columns_of(const Matrix& matrix) {
    return {matrix.data(), static_cast<std::size_t>(matrix.rows()),
            static_cast<std::size_t>(matrix.cols())};
}

} // namespace cia_odeint::detail

#endif
