/* The TestU01 interface. The p-values are those of TestU01 1.2.3 for this same program, which writes
 * into the current directory. With an argument, it tests a linear generator or makes a mistake. */
#include <math.h>
#include <string.h>

#include "../examples/xoshiro.h"
#include "expect.h"

/* Both ways to name a header, and one that is not needed. */
#include <testu01/bbattery.h>
#include <testu01/unif01.h>
#include <testu01/util.h>

#include "scomp.h"
#include "swrite.h"
#include "ulcg.h"

static uint64_t counter;

static unsigned int word(void) { return (unsigned int)(splitmix(&counter) >> 32); }
static unsigned long long_word(void) { return word(); }
static double unit(void) { return (double)(splitmix(&counter) >> 11) * 0x1p-53; }
static double get_unit(void *param, void *state) { return (void)param, (void)state, unit(); }
static unsigned long get_bits(void *param, void *state) { return (void)param, (void)state, word(); }
static unsigned long get_stuck(void *param, void *state) { return get_bits(param, state) & ~8ul; }
static void write_nothing(void *state) { (void)state; }

static unsigned int xorshift(void) {
    static uint32_t x = 1;
    return x ^= x << 13, x ^= x >> 17, x ^= x << 5;
}

static void expect(int count, int index, const char *name, double p_value) {
    EXPECT(bbattery_NTests == count && strcmp(bbattery_TestNames[index], name) == 0);
    EXPECT(fabs(bbattery_pVal[index] - p_value) < 1e-3);
    counter = 1;
}

int main(int argc, char **argv) {
    unif01_Gen own = {NULL, NULL, "own", get_unit, get_bits, write_nothing};
    unif01_Gen *gens[] = {unif01_CreateExternGenBits("int", word),
                          unif01_CreateExternGenBitsL("long", long_word),
                          unif01_CreateExternGen01("double", unit), &own};
    if (argc > 1 && strcmp(argv[1], "null") == 0) bbattery_SmallCrush(NULL);
    if (argc > 1 && strcmp(argv[1], "linear") == 0) {
        scomp_LinearComp(unif01_CreateExternGenBits("xorshift", xorshift), NULL, 1, 250, 0, 1);
        return 0;
    }
    if (argc > 1) bbattery_RabbitFile(argv[1], 1e6);

    counter = 1;
    swrite_Basic = FALSE;
    for (int i = 0; i < 4; i++) {
        int alphabit[10] = {0, 2, 0, 0, 0, 2, 0, 0, 0, 2}, small[11] = {[8] = 1};
        bbattery_RepeatAlphabit(gens[i], 1 << 20, 0, 32, alphabit);
        expect(14, 13, "RandomWalk1 C (L = 320)", 0.265866);
        bbattery_RepeatSmallCrush(gens[i], small);
        expect(1, 0, "MatrixRank", 0.371590);
        /* The first output of SplitMix64 from 1 is 0x910a2dec89025cc1. */
        EXPECT(unif01_StripB(gens[i], 4, 8) == 0x10);
        counter = 1;
        EXPECT(unif01_StripL(gens[i], 4, 256) == 0x10);
        counter = 1;
    }
    /* TestU01 gives this one the left tail. */
    int max_of_t[11] = {[6] = 1};
    bbattery_RepeatSmallCrush(gens[0], max_of_t);
    expect(2, 1, "MaxOft AD", 0.240853);
    bbattery_Alphabit(gens[0], 1 << 20, 4, 8);
    expect(17, 0, "MultinomialBitsOver, L = 2", 0.244072);
    bbattery_BlockAlphabit(gens[0], 1 << 16, 0, 32);
    expect(17, 16, "RandomWalk1 C (L = 320)", 0.254415);
    int last[10] = {[9] = 1};
    bbattery_RepeatBlockAlphabit(gens[0], 1 << 16, 0, 32, last, 4);
    expect(5, 4, "RandomWalk1 C (L = 320)", 0.594252);

    /* A test of bits sees what is wrong with GetBits alone, and one of numbers does not. */
    unif01_Gen *flawed = util_Malloc(sizeof *flawed);
    *flawed = own, flawed->GetBits = get_stuck;
    int poker_and_rank[11] = {[4] = 1, [8] = 1};
    bbattery_RepeatSmallCrush(flawed, poker_and_rank);
    EXPECT(bbattery_pVal[1] < 1e-300 && util_Free(flawed) == NULL);
    expect(2, 0, "SimpPoker", 0.964013);

    int rabbit[27] = {[2] = 1, [5] = 2}, crush[97] = {[71] = 1};
    bbattery_RepeatRabbit(gens[0], 1 << 20, rabbit);
    expect(5, 0, "ClosePairsBitMatch, t = 2", 0.864648);
    swrite_Basic = TRUE;
    bbattery_RepeatCrush(gens[0], crush);
    expect(2, 1, "LinearComp, r = 0", 0.443134);
    scomp_Res *res = scomp_CreateRes();
    scomp_LinearComp(gens[0], res, 1, 250, 0, 1);
    scomp_LinearComp(gens[0], res, 1, 5000, 3, 7);
    EXPECT(counter == 1 + (250 + 714) * 0x9e3779b97f4a7c15);
    scomp_DeleteRes(res);

    counter = 1;
    FILE *file = fopen("bits.bin", "wb");
    for (int i = 0; i < (1 << 18) + 3; i++) fputc((int)(word() >> 24), file);
    EXPECT(fclose(file) == 0);
    swrite_Basic = FALSE;
    bbattery_AlphabitFile("bits.bin", 1 << 20);
    expect(17, 16, "RandomWalk1 C (L = 320)", 0.201621);
    bbattery_BlockAlphabitFile("bits.bin", 1 << 16);
    expect(17, 16, "RandomWalk1 C (L = 320)", 0.047135);
    bbattery_RabbitFile("bits.bin", 1 << 20);
    expect(38, 37, "RandomWalk1 C (L = 10016)", 0.771118);

    unif01_DeleteExternGenBits(gens[0]);
    unif01_DeleteExternGenBitsL(gens[1]);
    unif01_DeleteExternGen01(gens[2]);
    return 0;
}
