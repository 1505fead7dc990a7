// All that webhooks ask of the network, in one object, so that a test can stand in for it.
import { lookup } from "node:dns/promises";
import { connect, type Socket } from "node:net";

const looking = new Map<string, Promise<string[]>>();

export const network = {
  /** Every address of the name. Look-ups share a few threads with the whole process, so a slow name takes only one. */
  resolve(name: string): Promise<string[]> {
    const known = looking.get(name);
    if (known) return known;
    const addresses = lookup(name, { all: true })
      .then((answers) => answers.map(({ address }) => address))
      .finally(() => looking.delete(name));
    looking.set(name, addresses);
    return addresses;
  },

  /** `address` is an IP address, so nothing is looked up again. */
  dial: (address: string, port: number): Socket => connect({ host: address, port, noDelay: true }),
};
