import { existsSync, readFileSync } from "node:fs";
import tls from "node:tls";
import type { TcpSettings } from "../../../config/settings.js";
import { SetupError } from "../../../model/errors.js";

export interface TlsPolicy {
  /** The authorities to verify the chain against. Without them the connection is encrypted and nothing is checked. */
  readonly ca?: string[];
  readonly checkHost: boolean;
}

/** Debian and Alpine, Red Hat and Amazon Linux, macOS. */
const SYSTEM_BUNDLES = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];

function readCaFile(path: string): string {
  const fix = "set DB_CA_FILE to a PEM file of certificate authorities.";
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch {
    throw new SetupError(`The certificate file ${path} cannot be read: ${fix}`);
  }
  if (!text.includes("-----BEGIN CERTIFICATE-----")) throw new SetupError(`${path} holds no certificate: ${fix}`);
  return text;
}

/** Naming any authority replaces Node's own list, so that list is named too. */
function systemAuthorities(): string[] {
  const { getCACertificates } = tls as { getCACertificates?: (type: string) => string[] };
  if (getCACertificates) return [...getCACertificates("default"), ...getCACertificates("system")];
  const files = [SYSTEM_BUNDLES.find((path) => existsSync(path)), process.env.NODE_EXTRA_CA_CERTS];
  const extra = files.flatMap((path) => (path && existsSync(path) ? readFileSync(path, "utf8") : []));
  return [...tls.rootCertificates, ...extra];
}

/** Undefined for no TLS. */
export async function tlsPolicy({ tls: mode, caFile }: TcpSettings): Promise<TlsPolicy | undefined> {
  if (mode === "disable") return undefined;
  if (mode === "prefer" || mode === "require") return { checkHost: false };
  const checkHost = mode === "verify-full";
  // A named file stands alone: beside the public authorities, verify-ca would pass anyone's certificate.
  if (caFile) return { ca: [readCaFile(caFile)], checkHost };
  const { default: rds } = await import("aws-ssl-profiles");
  return { ca: [...new Set([...rds.ca, ...systemAuthorities()])], checkHost };
}
