// What happens to the stack's state, apart from updates.

const CHANGES = {
  async lose(sim) {
    // The preview lets the oracle see what the program would do with its state.
    await sim.preview();
    sim.log(() => "the state is lost");
    sim.setState(new Map());
  },
  async "lose one resource"(sim, random) {
    await sim.preview();
    const name = random.pick([...sim.stack.state.keys()]);
    if (name === undefined) return;
    sim.log(() => `pulumi state delete ${name}`);
    sim.setState(new Map([...sim.stack.state].filter(([other]) => other !== name)));
  },
  async "restore an older copy"(sim, random) {
    await sim.preview();
    const age = random.between(1, 3);
    const copy = sim.stateCopies.at(-age);
    if (!copy) return;
    sim.log(() => `the state is restored from before the last ${age === 1 ? "update" : `${age} updates`}`);
    sim.setState(new Map(copy));
  },
  "rename the stack"(sim) {
    sim.stack.stackName = sim.unique("stack");
    sim.log(() => `pulumi stack rename ${sim.stack.stackName}`);
  },
};

export async function changeState(sim, random) {
  await sim.pickEnabled(CHANGES, random)[1](sim, random);
}
