import type { Credentials, Location } from "./urls/location.js";
import type { Given, VariableReader } from "./variable-reader.js";

type GivenCredentials = Partial<Record<keyof Credentials, Given>>;

/** The user and the password each come from the first place that has one. */
export function readDatabaseCredentials(
  read: VariableReader,
  location: Location,
  origin: string,
  onLambda: boolean,
): GivenCredentials {
  const inUrl = ({ user, password }: Credentials = {}): GivenCredentials => ({
    user: user ? { value: user, origin } : undefined,
    password: password ? { value: password, origin } : undefined,
  });
  const places = [
    inUrl(location.credentials),
    { user: read.text("DB_USERNAME"), password: read.secret("DB_PASSWORD") },
    { user: read.text("SPRING_DATASOURCE_USERNAME"), password: read.secret("SPRING_DATASOURCE_PASSWORD") },
    inUrl(location.fallbackCredentials),
    { user: read.text("RDS_USERNAME"), password: read.secret("RDS_PASSWORD") },
  ];
  const user = places.find((place) => place.user)?.user;
  const password = places.find((place) => place.password)?.password;

  // Old Beanstalk applications kept the database's credentials under these names. On Lambda they are real AWS keys,
  // and they may be elsewhere, so the secret is never sent for a user named by something else.
  const legacy = { user: read.text("AWS_ACCESS_KEY_ID"), password: read.secret("AWS_SECRET_KEY") };
  if (onLambda || !legacy.password || (user && user.value !== legacy.user?.value)) return { user, password };
  return { user: user ?? legacy.user, password: password ?? legacy.password };
}
