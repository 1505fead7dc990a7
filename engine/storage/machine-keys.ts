// A file of its own, so that a function's bundle can leave it out: Lambda puts the keys in the environment.
import { defaultProvider } from "@aws-sdk/credential-provider-node";

/** From a profile, a container or the instance's role. They are kept until they are about to expire. */
export const machineKeys = defaultProvider();
