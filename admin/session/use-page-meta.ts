import { useState } from "react";
import { useLocation } from "react-router-dom";
import type { Meta } from "../../engine/model/meta.js";
import { useSession } from "./session.js";

// A record's own address is its form too.
const FORM = /^\/([^/]+)\/(?:-\/(?=~))?(?:(create|[^/]+\/duplicate)|(import)|[^/]+(?:\/edit)?)\/?$/;

const rolesOf = ({ user }: Meta): string | undefined => user?.roles.join();

function showsForm({ resources }: Meta, pathname: string): boolean {
  const [, path, creates, imports] = FORM.exec(pathname) ?? [];
  const can = resources.find((resource) => resource.path === path)?.can;
  if (!can) return false;
  return creates ? can.create : imports ? can.create || can.update : can.read && can.update;
}

/**
 * What the open page is built from. A form stays as it was opened until the user leaves it, since other roles could
 * take its inputs away with their typing, or add some whose values it has not read.
 */
export function usePageMeta(): Meta {
  const { meta } = useSession();
  const { pathname } = useLocation();
  const [held, setHeld] = useState({ meta, pathname });
  const holds = held.meta === meta || (rolesOf(held.meta) !== rolesOf(meta) && showsForm(held.meta, pathname));
  if (held.pathname === pathname && holds) return held.meta;
  setHeld({ meta, pathname });
  return meta;
}
