#ifndef CIA_ODEINT_NETWORK_DETAIL_LOCAL_PRODUCT_HPP
#define CIA_ODEINT_NETWORK_DETAIL_LOCAL_PRODUCT_HPP

#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/detail/link_list.hpp>

#include <array>
#include <cstddef>

namespace cia_odeint::detail {

class sparse_matrix;

/// Takes links in all the ways in which forms hold them.
class link_sink : public link_queue {
public:
    /// Column l stands for the source `first_source + l`.
    virtual void add_entries(const sparse_matrix& entries, std::size_t first_source) = 0;

    /// The states as rows of bytes, with room for those of further sources from `first` on.
    struct state_rows {
        char* rows;
        std::size_t row_bytes;
        std::size_t first;
    };
    virtual state_rows make_room(std::size_t further) = 0;

protected:
    ~link_sink() = default;
};

/// One thread's work on an expansion about pivots that change from one set of senders to the next.
class pivot_tiles {
public:
    /// With their tangents, and then with the gauges.
    std::size_t features() const { return features_; }

    /// The features from here on are magnitudes, which no sender's weight may turn negative.
    std::size_t first_gauge() const { return first_gauge_; }
    virtual double input(std::size_t node, std::size_t c) const = 0;
    virtual void set_pivot(std::size_t c, double pivot) = 0;

    /// Lifts the nodes `node(0)` to `node(count - 1)`. An outlier's features are 0.
    template <class Node>
    void lift(std::size_t count, Node node) {
        count_ = count;
        for (std::size_t i = 0; i < count; ++i)
            nodes_[i] = node(i);
        lift_nodes();
    }

    /// Whether the expansion does not hold for a lifted node.
    bool is_outlier(std::size_t i) const { return outliers_[i]; }
    const double* feature(std::size_t k) const { return lifted_[k]; }
    /// What the lifted nodes receive of a feature, to be filled before `combine`.
    double* sum(std::size_t k) { return received_[k]; }

    /// Adds `weight(i)` times the coupling to each lifted node that is no outlier.
    template <class Weight>
    void combine(Weight weight) {
        for (std::size_t i = 0; i < count_; ++i)
            weights_[i] = outliers_[i] ? 0.0 : weight(i);
        combine_nodes();
    }

protected:
    ~pivot_tiles() = default;

    virtual void lift_nodes() = 0;
    virtual void combine_nodes() = 0;

    std::size_t features_ = 0;
    std::size_t first_gauge_ = 0;
    std::size_t count_ = 0;
    std::array<std::size_t, tile_size> nodes_{};
    std::array<bool, tile_size> outliers_{};
    std::array<double, tile_size> weights_{};
    tile<double> lifted_;
    tile<double> received_;
};

/// A sum in which no one set of features serves the whole network.
struct local_job {
    link_sink& links;
    std::size_t threads;
    const distribution& scope;
    std::size_t inputs;
    /// For each thread. Null if there is no expansion; then only forms of stored links run.
    pivot_tiles* const* tiles;
    /// Called, from any thread, where g stands in for the expansion of a whole set of senders.
    function_ref<void()> on_outlier;
};

/// One form's share of such a sum, and the memory that it works in.
class local_product {
public:
    virtual ~local_product() = default;
    virtual void add(const local_job& job) = 0;
};

} // namespace cia_odeint::detail

#endif
