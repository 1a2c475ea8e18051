/* Included by lanes.h once for each CELL and VECTOR. Without the compiler's vectors, a vector is one cell. */
#ifndef VECTOR
#define VECTOR 16
#define TARGET
#endif

#define vec NAME(vec)
#if BYWAY_BUILTINS
typedef CELL vec __attribute__((vector_size(VECTOR), aligned(sizeof(CELL)), may_alias));
#define WHERE(test) ((vec)(test))
#define LANE(vector, lane) (vector)[lane]
#define INLINE TARGET static inline __attribute__((always_inline))
#else
typedef CELL vec;
#define WHERE(test) ((vec)0 - (vec)(test))
#define LANE(vector, lane) (vector)
#define INLINE static inline
#endif
#define WIDTH ((int)(sizeof(vec) / sizeof(CELL)))
#define SLAB ((int)(BYWAY_SLAB_BYTES / sizeof(vec)))
#define ROW ((int)(BYWAY_ROW_BYTES / sizeof(vec)))
#define UNREACHED ((CELL)BYWAY_UNREACHED(sizeof(CELL)))
#define ALL(value) ((vec){0} + (CELL)(value))
#define EACH(index, count) BYWAY_UNROLLED for (int index = 0; index < (count); index++)

static const CELL NAME(lane_numbers)[32] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                                            16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
#define LANES ((const vec *)NAME(lane_numbers))

INLINE vec NAME(least)(vec a, vec b) {
    vec least;
    for (int lane = 0; lane < WIDTH; lane++)
        LANE(least, lane) = LANE(a, lane) < LANE(b, lane) ? LANE(a, lane) : LANE(b, lane);
    return least;
}

INLINE vec NAME(most)(vec a, vec b) {
    vec most;
    for (int lane = 0; lane < WIDTH; lane++)
        LANE(most, lane) = LANE(a, lane) > LANE(b, lane) ? LANE(a, lane) : LANE(b, lane);
    return most;
}

INLINE int NAME(any)(vec a) {
    uint64_t words[(sizeof(vec) + 7) / 8] = {0}, all = 0;
    memcpy(words, &a, sizeof a);
    EACH(word, (int)(sizeof words / 8)) all |= words[word];
    return all != 0;
}

/* From the bitwise or of some cells, each plus 1. */
INLINE int NAME(is_too_long)(vec seen) { return NAME(any)(seen & ALL(BYWAY_TOO_LONG(sizeof(CELL)))); }

/* Lowers the `row` of a vertex, which has a cell up and a cell down for each depth, by all its lower triangles. */
TARGET static void NAME(customise)(const byway_shortcuts *arcs, int64_t vertex, const void *weights, void *row,
                                   void *scratch) {
    const byway_lower *lower = arcs->lower + arcs->first_lower[vertex];
    const byway_lower *stop = arcs->lower + arcs->first_lower[vertex + 1];
    CELL *cells = (CELL *)row, *gathered = (CELL *)scratch;
    for (; lower < stop; lower++) {
        const int64_t count = lower->count, ahead = lower[lower + 6 < stop ? 6 : 0].start;
        byway_prefetch(arcs->hub_depth + ahead), byway_prefetch((const CELL *)weights + 2 * ahead);
        const int32_t *hubs = arcs->hub_depth + lower->start;
        const CELL *own = (const CELL *)weights + 2 * (int64_t)lower->start;
        CELL up = own[2 * count + 1], down = own[2 * count];
        if (lower->repeats) { /* their tails share their hubs, so they are gathered side by side */
            const int64_t vectors = (2 * count + WIDTH - 1) / WIDTH;
            for (int64_t index = 0; index <= vectors; index++)
                ((vec *)gathered)[index] = ALL(UNREACHED);
            for (;; lower++) {
                own = (const CELL *)weights + 2 * (int64_t)lower->start;
                byway_prefetch((const CELL *)weights + 2 * (int64_t)lower[lower + 6 < stop ? 6 : 0].start);
                vec steps[2];
                EACH(half, 2) {
                    vec is_down = WHERE((LANES[half] & 1) != 0);
                    steps[half] = (ALL(own[2 * count]) & is_down) | (ALL(own[2 * count + 1]) & ~is_down);
                }
                for (int64_t index = 0; index < vectors; index++)
                    ((vec *)gathered)[index] = NAME(least)(((vec *)gathered)[index],
                                                           ((const vec *)own)[index] + steps[WIDTH == 1 && index & 1]);
                if (!lower->repeats)
                    break;
            }
            own = gathered, up = down = 0;
        }
        for (int64_t index = 0; index < count; index++) {
            CELL *cell = cells + 2 * (int64_t)hubs[index];
            const CELL there = own[2 * index] + up, back = own[2 * index + 1] + down;
            cell[0] = there < cell[0] ? there : cell[0];
            cell[1] = back < cell[1] ? back : cell[1];
        }
    }
}

/* The labels of some vertices, which include their hubs, for the slab of depths from `floor`. An arc's weight is its
 * first cell of two. `rows` has a label for each depth, and `labels` one for each vertex that has a slot. */
TARGET static int NAME(label)(const byway_shortcuts *arcs, const void *weights, const int32_t *vertices, int64_t count,
                              const int32_t *slots, int64_t floor, void *rows, void *labels) {
    const int32_t *hub_depth = arcs->hub_depth;
    vec seen = ALL(0);
    for (int64_t index = 0; index < count; index++) {
        const int64_t vertex = vertices[index], depth = arcs->depth[vertex], first = arcs->first[vertex];
        if (index + 4 < count) {
            const int64_t ahead = arcs->first[vertices[index + 4] + 1] - 1;
            byway_prefetch(hub_depth + ahead), byway_prefetch((const CELL *)weights + 2 * ahead);
        }
        vec label[SLAB];
        EACH(part, SLAB) label[part] = ALL(UNREACHED) & WHERE(LANES[part] != ALL(depth - floor));
        for (int64_t arc = arcs->first[vertex + 1] - 1; arc >= first && hub_depth[arc] >= floor; arc--) {
            const vec *above = (const vec *)rows + SLAB * (int64_t)hub_depth[arc];
            const vec step = ALL(((const CELL *)weights)[2 * arc]);
            EACH(part, SLAB) label[part] = NAME(least)(label[part], above[part] + step);
        }
        EACH(part, SLAB)((vec *)rows)[SLAB * depth + part] = label[part], seen |= label[part] + 1;
        if (slots[vertex] >= 0)
            EACH(part, SLAB)((vec *)labels)[SLAB * (int64_t)slots[vertex] + part] = label[part];
    }
    return NAME(is_too_long)(seen);
}

/* Lowers each pair's length by the common hubs in a slab. It keeps the pairs that have more, and counts them. */
TARGET static int64_t NAME(meet)(byway_pair *pairs, int64_t count, int64_t floor, const void *up, const void *down,
                                 int64_t *best) {
    int64_t kept = 0;
    for (int64_t index = 0; index < count; index++) {
        const byway_pair pair = pairs[index], *ahead = pairs + (index + 12 < count ? index + 12 : index);
        const char *next[2] = {(const char *)up + BYWAY_SLAB_BYTES * (int64_t)ahead->slot[0],
                               (const char *)down + BYWAY_SLAB_BYTES * (int64_t)ahead->slot[1]};
        EACH(line, 4) byway_prefetch(next[line & 1] + 64 * (line >> 1));
        const vec *there = (const vec *)up + SLAB * (int64_t)pair.slot[0];
        const vec *back = (const vec *)down + SLAB * (int64_t)pair.slot[1];
        vec least = ALL(UNREACHED);
        EACH(part, SLAB) {
            vec beyond = WHERE(LANES[part] >= ALL(pair.common - floor)) & ALL(UNREACHED);
            least = NAME(least)(least, (there[part] + back[part]) | beyond);
        }
        CELL cells[WIDTH], length = UNREACHED;
        memcpy(cells, &least, sizeof least);
        for (int lane = 0; lane < WIDTH; lane++)
            length = cells[lane] < length ? cells[lane] : length;
        best[pair.row] = (int64_t)length < best[pair.row] ? (int64_t)length : best[pair.row];
        pairs[kept] = pair;
        kept += pair.common > floor + SLAB * WIDTH;
    }
    return kept;
}

/* Passes a vertex's two rows of distances, before and after, up to those of its hubs. */
TARGET static int NAME(lift)(const byway_shortcuts *arcs, int64_t vertex, const void *weights, void *rows) {
    const vec *own = (const vec *)rows + 2 * ROW * (int64_t)arcs->depth[vertex];
    for (int64_t arc = arcs->first[vertex]; arc < arcs->first[vertex + 1]; arc++)
        for (int when = 0; when < 2; when++) {
            vec *above = (vec *)rows + ROW * (2 * (int64_t)arcs->hub_depth[arc] + when);
            const vec step = ALL(((const CELL *)weights)[2 * arc + when]);
            EACH(part, ROW) above[part] = NAME(least)(above[part], own[ROW * when + part] + step);
        }
    vec seen = ALL(0);
    for (int part = 0; part < 2 * ROW; part++)
        seen |= own[part] + 1;
    return NAME(is_too_long)(seen);
}

/* Adds the targets that are farther in one row than in another. It gives the largest excess by lane. */
INLINE vec NAME(tally)(vec *tally, const vec *before, const vec *after) {
    vec largest = ALL(0);
    EACH(part, ROW) {
        const vec rise = after[part] - NAME(least)(after[part], before[part]);
        const vec is_same = WHERE(rise == 0), is_cut = WHERE(after[part] == UNREACHED) & ~is_same;
        const vec excess = rise & ~is_cut;
        tally[ROW * BYWAY_CHANGED + part] -= ~is_same;
        tally[ROW * BYWAY_CUT + part] -= is_cut;
        tally[ROW * BYWAY_SUM + part] += excess & (((CELL)1 << 4 * sizeof(CELL)) - 1);
        tally[ROW * BYWAY_SUM_HIGH + part] += excess >> 4 * sizeof(CELL);
        tally[ROW * BYWAY_WORST + part] = NAME(most)(tally[ROW * BYWAY_WORST + part], excess);
        largest = NAME(most)(largest, excess | (is_cut & UNREACHED));
    }
    return largest;
}

/* Walks a range of vertices, of which the first may start from `seeds`. It stops at one whose excess reaches the bar
 * in some lane, and gives that vertex; or else it gives `stop`. */
TARGET static int64_t NAME(descend)(byway_walk *walk, int64_t start, int64_t stop, const void *seeds) {
    const int32_t *first = walk->arcs.first, *hub_depth = walk->arcs.hub_depth;
    const CELL *weights = (const CELL *)walk->weights;
    vec *const rows = (vec *)walk->rows, *const tally = (vec *)walk->tally;
    vec seen = ALL(0);
    int64_t vertex = start;
    for (; vertex < stop; vertex++, seeds = NULL) {
        vec *own = rows + 2 * ROW * (int64_t)walk->arcs.depth[vertex];
        vec changed = ALL(0), gained = ALL(0);
        EACH(when, 2) {
            vec row[ROW];
            EACH(part, ROW) row[part] = ALL(UNREACHED);
            if (seeds)
                EACH(part, ROW) row[part] = ((const vec *)seeds)[ROW * when + part];
            for (int64_t arc = first[vertex]; arc < first[vertex + 1]; arc++) {
                const vec *above = rows + ROW * (2 * (int64_t)hub_depth[arc] + when);
                const vec step = ALL(weights[2 * arc + when]);
                EACH(part, ROW) row[part] = NAME(least)(row[part], above[part] + step);
            }
            EACH(part, ROW) {
                own[ROW * when + part] = row[part], seen |= row[part] + 1;
                if (when)
                    changed |= row[part] - own[part];
            }
        }
        if (!NAME(any)(changed) || !walk->is_target[vertex])
            continue;
        gained = changed & ALL((uint64_t)1 << (8 * sizeof(CELL) - 1));
        if (NAME(any)(gained))
            NAME(tally)(tally + ROW * BYWAY_TALLY_ROWS, own + ROW, own);
        const vec largest = NAME(tally)(tally, own, own + ROW);
        if (walk->bar && NAME(any)(WHERE(largest >= ALL(walk->bar))))
            break;
    }
    walk->too_long |= NAME(is_too_long)(seen);
    return vertex;
}

static byway_lanes NAME(lanes) = {NAME(customise), NAME(label), NAME(meet), NAME(lift), NAME(descend)};

#undef CELL
#undef NAME
#undef VECTOR
#undef TARGET
#undef vec
#undef WHERE
#undef LANE
#undef INLINE
#undef WIDTH
#undef SLAB
#undef ROW
#undef UNREACHED
#undef ALL
#undef EACH
#undef LANES
