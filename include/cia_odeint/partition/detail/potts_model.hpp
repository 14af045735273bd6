#ifndef CIA_ODEINT_PARTITION_DETAIL_POTTS_MODEL_HPP
#define CIA_ODEINT_PARTITION_DETAIL_POTTS_MODEL_HPP

#include <cia_odeint/detail/row_matrix.hpp>
#include <cia_odeint/partition/options.hpp>

#include <cstddef>
#include <numeric>
#include <vector>

// Every objective is a Potts model. It seeks the partition that maximises
//
//     Q = sum over the communities c of  W_c - repulsion M_c^2 / 2 - price(M_c).
//
// W_c adds up a_ml + a_lm over the pairs inside c, and M_c adds up the masses of its nodes.
// - Corrections: masses, repulsion and link weights are 1. A block on n nodes with e links inside
//   saves 2 e - n (n - 1) entries, so Q is half the entries saved, less a constant. This is the
//   constant Potts model of Traag, Van Dooren and Nesterov, Phys. Rev. E 84 (2011) 016114.
// - Modularity: a mass is a degree, and the repulsion is the resolution over the sum of all masses.
// - RBER Potts: masses are 1, and the repulsion is the resolution times the mean weight of a pair.
//
// Moving one node changes Q only through its links and two masses, so it is weighed in O(degree).
namespace cia_odeint::detail {

using labelling = std::vector<node_index>;

struct potts_model {
    row_matrix links; ///< Symmetric, without a diagonal, and with every value stored.
    std::vector<double> mass;
    double repulsion = 1;
    double community_price = 0;
    double member_price = 0;
    double unit = 1; ///< Half the mean link weight: the scale of temperatures and of ties.

    std::size_t size() const { return mass.size(); }

    double price(double total) const {
        return total > 1.5 ? community_price + member_price * total : 0.0;
    }
    double cost(double total) const { return 0.5 * repulsion * total * total + price(total); }

    /// cost(a + b) - cost(a) - cost(b)
    double joining_cost(double a, double b) const {
        const double pairs = repulsion * a * b;
        return community_price + member_price > 0 ? pairs + price(a + b) - price(a) - price(b)
                                                  : pairs;
    }

    /// Each community's share of the objective, by label.
    std::vector<double> qualities(const labelling& labels) const {
        std::vector<double> quality(size());
        std::vector<double> total(size());
        for (std::size_t v = 0; v < size(); ++v) {
            double inside = 0;
            for (std::size_t e = links.begin[v]; e < links.begin[v + 1]; ++e)
                inside += labels[links.column[e]] == labels[v] ? links.values[e] : 0.0;
            quality[labels[v]] += 0.5 * inside;
            total[labels[v]] += mass[v];
        }
        for (std::size_t c = 0; c < size(); ++c)
            quality[c] -= cost(total[c]);
        return quality;
    }
};

/// A block has one weight, so it can absorb only links of the commonest weight of their rows.
inline row_matrix links_of_common_weight(const row_matrix& matrix) {
    std::vector<double> common(matrix.size());
    std::vector<double> row;
    for (std::size_t m = 0; m < matrix.size(); ++m) {
        row.clear();
        matrix.for_each_in_row(m, [&](std::size_t l, double a) {
            if (l != m)
                row.push_back(a);
        });
        common[m] = most_frequent(row);
    }
    row_matrix pattern;
    for (std::size_t m = 0; m < matrix.size(); ++m) {
        matrix.for_each_in_row(m, [&](std::size_t l, double a) {
            if (a == common[m] && (a == common[l] || common[l] == 0))
                pattern.append(l, 1);
        });
        pattern.end_row();
    }
    return pattern;
}

/// A + A^T without the diagonal, for a matrix with sorted rows.
inline row_matrix symmetrised(const row_matrix& matrix) {
    const row_matrix transpose = transposed(matrix);
    row_matrix sum;
    reserve_large(sum.column, matrix.entries());
    reserve_large(sum.values, matrix.entries());
    for (std::size_t m = 0; m < matrix.size(); ++m) {
        std::size_t i = matrix.begin[m];
        std::size_t j = transpose.begin[m];
        while (i < matrix.begin[m + 1] || j < transpose.begin[m + 1]) {
            const node_index in = i < matrix.begin[m + 1] ? matrix.column[i] : no_index;
            const node_index out = j < transpose.begin[m + 1] ? transpose.column[j] : no_index;
            const node_index l = std::min(in, out);
            const double weight =
                (in == l ? matrix.value(i++) : 0.0) + (out == l ? transpose.value(j++) : 0.0);
            if (l != m) {
                sum.column.push_back(l);
                sum.values.push_back(weight);
            }
        }
        sum.end_row();
    }
    return sum;
}

/// The model of an objective, without its prices.
inline potts_model make_potts_model(const row_matrix& matrix, const partition_options& options) {
    potts_model model;
    model.mass.assign(matrix.size(), 1.0);
    if (options.objective == partition_objective::corrections) {
        model.links =
            matrix.weighted() ? symmetrised(links_of_common_weight(matrix)) : symmetrised(matrix);
        return model;
    }
    matrix.for_each_entry([](std::size_t m, std::size_t l, double a) {
        if (a < 0)
            fail("modularity and RBER Potts need weights that are not negative, but the link ", l,
                 " -> ", m, " has ", a);
    });
    model.links = symmetrised(matrix);
    if (model.links.entries() == 0)
        return model;
    double total = std::accumulate(model.links.values.begin(), model.links.values.end(), 0.0);
    model.unit = 0.5 * total / to_double(model.links.entries());
    if (options.objective == partition_objective::modularity) {
        model.mass.assign(matrix.size(), 0.0);
        matrix.for_each_entry([&](std::size_t m, std::size_t l, double a) {
            const double ends = m == l ? 2 * a : a; // A self-loop adds twice to a degree.
            model.mass[m] += ends;
            model.mass[l] += ends;
        });
        total = std::accumulate(model.mass.begin(), model.mass.end(), 0.0);
        model.repulsion = options.resolution / total;
    } else {
        const double nodes = to_double(matrix.size());
        model.repulsion = options.resolution * total / (nodes * (nodes - 1));
    }
    return model;
}

} // namespace cia_odeint::detail

#endif
