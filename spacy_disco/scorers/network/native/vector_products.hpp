// Matrix products, written once for any `Vector`. Part of `vector_kernels.hpp`.
//
// Each output is one chain of multiply-adds in the order of the depth, whatever tile it falls in.

constexpr int PANEL = TILE_VECTORS * LANES;

struct WholeWeights {
    using Stored = Real;
    static constexpr int ROW = PANEL;
    static Vector get(const Real* row, int vector) { return load(row + vector * LANES); }
};

struct HalfWeights {
    using Stored = uint32_t;
    static constexpr int ROW = PANEL / 2;
    static Vector get(const uint32_t* row, int vector) {
        const uint32_t* const pairs = row + vector / 2 * LANES;
        return vector % 2 ? second_halves(pairs) : first_halves(pairs);
    }
};

// A corner of the output, and the stretch of the depth to add to it.
struct Block { int row, column, from, to; };

// For the last panel, whose columns may end anywhere.
inline void finish_row(const Real* sums, const Real* start, Real* out, int size) {
    for (int i = 0; i < size; ++i) out[i] = start ? sums[i] + start[i] : sums[i];
}

// The sums stay in registers.
template <class Weights, int Height, int Panels> void tile(const Product<Real>& p, Block block) {
    constexpr int VECTORS = Panels * TILE_VECTORS;
    const ptrdiff_t panel_size = ptrdiff_t(p.depth) * Weights::ROW;
    auto* right = static_cast<const typename Weights::Stored*>(p.right);
    right += block.column / PANEL * panel_size + ptrdiff_t(block.from) * Weights::ROW;
    const Real* left[Height];
    Vector sums[Height][VECTORS];
    DISCO_UNROLL for (int r = 0; r < Height; ++r) {
        left[r] = p.left[block.row + r];
        DISCO_UNROLL for (int v = 0; v < VECTORS; ++v) sums[r][v] = all(0);
    }
    for (ptrdiff_t at = block.from; at < block.to; ++at, right += Weights::ROW) {
        Vector weights[VECTORS];
        DISCO_UNROLL for (int v = 0; v < VECTORS; ++v)
            weights[v] = Weights::get(right + v / TILE_VECTORS * panel_size, v % TILE_VECTORS);
        DISCO_UNROLL for (int r = 0; r < Height; ++r) {
            const Vector value = all(left[r][at]);
            DISCO_UNROLL for (int v = 0; v < VECTORS; ++v)
                sums[r][v] = fused(value, weights[v], sums[r][v]);
        }
    }
    const int width = p.n_columns - block.column;
    DISCO_UNROLL for (int r = 0; r < Height; ++r) {
        Real* const out = p.out[block.row + r] + block.column;
        const Real* start = out;
        if (block.from == 0) start = p.start.data ? p.start[block.row + r] + block.column : nullptr;
        Real narrow[VECTORS * LANES];
        const bool fits = width >= VECTORS * LANES;
        DISCO_UNROLL for (int v = 0; v < VECTORS; ++v) {
            const Vector sum = fits && start ? sums[r][v] + load(start + v * LANES) : sums[r][v];
            store((fits ? out : narrow) + v * LANES, sum);
        }
        if (!fits) finish_row(narrow, start, out, width);
    }
}

template <class Weights, int Height = TILE_ROWS>
void tile_of_height(int height, const Product<Real>& p, Block block) {
    if (height == Height) tile<Weights, Height, 1>(p, block);
    else if constexpr (Height > 1) tile_of_height<Weights, Height - 1>(height, p, block);
}

template <class Weights> void multiply(const Product<Real>& p) {
    // So much of a panel stays in the first-level cache while the rows pass.
    constexpr int STRETCH = 24 * 1024 / (Weights::ROW * sizeof(typename Weights::Stored));
    // A single row takes several panels at once, or each multiply-add would wait for the last.
    constexpr int ABREAST = 8 / TILE_VECTORS;
    // Tiles of nearly equal height, since a low one is slow.
    const int n_tiles = (p.n_rows + TILE_ROWS - 1) / TILE_ROWS;
    if (n_tiles == 0) return;
    const int low = p.n_rows / n_tiles, n_higher = p.n_rows % n_tiles;
    for (int column = 0; column < p.n_columns;) {
        const bool is_abreast = p.n_rows == 1 && column + ABREAST * PANEL <= p.n_columns;
        for (int from = 0; from == 0 || from < p.depth; from += STRETCH) {
            Block block = {0, column, from, std::min(from + STRETCH, p.depth)};
            for (int number = 0; number < n_tiles; ++number) {
                const int height = low + (number < n_higher);
                if (is_abreast) tile<Weights, 1, ABREAST>(p, block);
                else tile_of_height<Weights>(height, p, block);
                block.row += height;
            }
        }
        column += is_abreast ? ABREAST * PANEL : PANEL;
    }
}
