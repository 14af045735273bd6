#ifndef CIA_ODEINT_SYSTEM_DETAIL_LOCAL_TILES_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_LOCAL_TILES_HPP

#include <cia_odeint/system/detail/link_sum.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// One thread's work on an expansion about pivots that change from one set of senders to the next.
/// It reads the states of a `link_sum`, and adds to its sums.
template <class Real>
class local_tiles {
public:
    void start(const expansion<Real>& terms, const coupling_part<Real>& part, bool tangent,
               const state_range* ranges, link_sum<Real>& links) {
        terms_ = &terms;
        links_ = &links;
        planes_ = tangent ? 2 : 1;
        inputs_ = part.inputs.size();
        outputs_ = part.outputs.size();
        ranges_.assign(ranges, ranges + inputs_);
        const std::size_t rows = inputs_ + outputs_ + 2 * terms.rank() + terms.scratch_rows();
        tile<Real> free(at_least(memory_, planes_ * rows * tile_stride));
        x_ = free.take(planes_ * inputs_);
        out_ = free.take(planes_ * outputs_);
        features_ = free.take(features());
        sums_ = free.take(features());
        scratch_ = free;
    }

    /// With their tangents.
    std::size_t features() const { return planes_ * terms_->rank(); }
    Real input(std::size_t node, std::size_t c) const {
        return links_->states()[node * planes_ * inputs_ + c];
    }
    void set_pivot(std::size_t c, double pivot) { ranges_[c].pivot = pivot; }

    /// Lifts the nodes `node(0)` to `node(count - 1)`. An outlier's features are 0.
    void lift(std::size_t count, function_ref<std::size_t(std::size_t)> node) {
        count_ = count;
        for (std::size_t i = 0; i < count; ++i)
            nodes_[i] = node(i);
        for (std::size_t k = 0; k < planes_ * inputs_; ++k) {
            for (std::size_t i = 0; i < count; ++i)
                x_[k][i] = input(nodes_[i], k);
            std::fill(x_[k] + count, x_[k] + padded(count), x_[k][0]);
        }
        std::fill_n(outliers_.begin(), count, false);
        terms_->mark_outliers(x_, count, ranges_.data(), outliers_.data());
        with_rows([&](const auto& nodes, auto features, auto /*sums*/, auto /*out*/) {
            terms_->lift(nodes, features);
        });
        for (std::size_t i = 0; i < count; ++i)
            for (std::size_t k = 0; outliers_[i] && k < features(); ++k)
                features_[k][i] = 0;
    }

    bool is_outlier(std::size_t i) const { return outliers_[i]; }
    const Real* feature(std::size_t k) const { return features_[k]; }
    /// What the lifted nodes receive of a feature, to be filled before `combine`.
    Real* sum(std::size_t k) { return sums_[k]; }

    /// Adds `weight(i)` times the coupling to each lifted node that is no outlier.
    template <class Weight>
    void combine(Weight weight) {
        for (std::size_t k = 0; k < features(); ++k)
            std::fill(sums_[k] + count_, sums_[k] + padded(count_), Real{0});
        with_rows([&](const auto& nodes, auto features, auto sums, auto out) {
            terms_->combine(nodes, features, sums, out);
        });
        const std::size_t stride = planes_ * outputs_;
        for (std::size_t k = stride - outputs_; k < stride; ++k)
            for (std::size_t i = 0; i < count_; ++i)
                if (const double factor = weight(i); factor != 0 && !outliers_[i])
                    links_->sums()[nodes_[i] * stride + k] +=
                        factor * static_cast<double>(out_[k][i]);
    }

private:
    template <class Use>
    void with_rows(Use&& use) const {
        const auto run = [&](auto tangent) {
            using rows = batch_rows<Real, tangent()>;
            use(tile_states<Real, tangent()>{rows::packed(x_, inputs_), count_, ranges_.data(),
                                             rows::packed(scratch_, terms_->scratch_rows())},
                rows::packed(features_, terms_->rank()), rows::packed(sums_, terms_->rank()),
                rows::packed(out_, outputs_));
        };
        if (planes_ == 2)
            run(std::true_type());
        else
            run(std::false_type());
    }

    const expansion<Real>* terms_ = nullptr;
    link_sum<Real>* links_ = nullptr;
    std::size_t planes_ = 1;
    std::size_t inputs_ = 0;
    std::size_t outputs_ = 0;
    std::size_t count_ = 0;
    std::vector<state_range> ranges_;
    std::array<std::size_t, tile_size> nodes_{};
    std::array<bool, tile_size> outliers_{};
    buffer<Real> memory_;
    tile<Real> x_, out_, features_, sums_, scratch_;
};

/// What the parts of a local sum work with.
template <class Real>
struct local_job {
    link_sum<Real>& links;
    local_tiles<Real>* tiles; ///< For each thread.
    std::size_t threads;
    std::size_t inputs;
    const peers* ranks;
    /// Called, from any thread, where g stands in for a block's expansion.
    function_ref<void()> on_outlier;
};

} // namespace cia_odeint::detail

#endif
