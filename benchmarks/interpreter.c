/* The yardstick: a plain table interpreter. Compile it with -DTAPES=n.

   A step looks up one rule by the state and the symbols that the state reads. It counts steps and
   head moves, but not cells or phases, and checks no bounds: the caller knows the room needed. */
#include <stdint.h>

enum { HALT = -1, KEEP = -1 };

struct state {
    int32_t first_case;
    int32_t weight[TAPES]; /* Of each tape's symbol in the number of a case; 0 if not read. */
};

struct rule {
    int32_t next;
    int32_t write[TAPES];
    int32_t move[TAPES];
};

int64_t interpret(const struct state *restrict states, const int32_t *restrict cases,
                  const struct rule *restrict rules, int32_t state, uint8_t *const *origins,
                  int64_t *moves_out)
{
    uint8_t *heads[TAPES];
    int64_t moves[TAPES], steps = 0;
    for (int k = 0; k < TAPES; k++) {
        heads[k] = origins[k];
        moves[k] = 0;
    }
    for (;; steps++) {
        int32_t number = states[state].first_case;
        for (int k = 0; k < TAPES; k++)
            number += states[state].weight[k] * *heads[k];
        if (cases[number] == HALT)
            break;
        const struct rule *rule = rules + cases[number];
        for (int k = 0; k < TAPES; k++) {
            if (rule->write[k] != KEEP)
                *heads[k] = (uint8_t)rule->write[k];
            heads[k] += rule->move[k];
            moves[k] += rule->move[k] != 0;
        }
        state = rule->next;
    }
    for (int k = 0; k < TAPES; k++)
        moves_out[k] = moves[k];
    return steps;
}
