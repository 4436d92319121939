import { DOT, isDigit, ZERO } from "../core/ascii.js";
import { decodeText } from "../core/bytes.js";
import type { Deferred } from "../core/rule.js";
import { aliasOf, format } from "./format-rule.js";
import { byValidator, type Check, onText, quickOr, type ValidateRules, validatorFunction } from "./rule.js";

const LONGEST_ADDRESS = "0000:0000:0000:0000:0000:ffff:255.255.255.255/128".length;
const LONGEST_NAME = 253;
const LABEL = /^[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?$/i;

function isIpv4(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  for (let part = 1; ; part++, at++) {
    const first = at;
    let value = 0;
    for (; at < end && isDigit(bytes[at]); at++) value = value * 10 + bytes[at] - ZERO;
    if (at === first || value > 255 || (bytes[first] === ZERO && at > first + 1)) return false;
    if (part === 4 || at === end) return part === 4 && at === end;
    if (bytes[at] !== DOT) return false;
  }
}

/** A check that can ask whether a text is an IPv6 address. One with a zone, such as `%eth0`, is not. */
function withIpv6(test: (text: string, isIpv6: (text: string) => boolean) => boolean): Deferred<Check> {
  return {
    async load(): Promise<Check> {
      const isIp = validatorFunction<(text: string, version: 6) => boolean>(await import("validator/lib/isIP.js"));
      const isIpv6 = (text: string): boolean => text.length <= LONGEST_ADDRESS && !text.includes("%") && isIp(text, 6);
      return (bytes, start, end) => test(decodeText(bytes, start, end), isIpv6);
    },
  };
}

const ipv6 = (): Deferred<Check> => withIpv6((text, isIpv6) => isIpv6(text));
const cidr = (version?: 4 | 6): Deferred<Check> =>
  byValidator(() => import("validator/lib/isIPRange.js"), LONGEST_ADDRESS, version);

function isHostname(text: string): boolean {
  return text.length <= LONGEST_NAME && text.split(".").every((label) => LABEL.test(label));
}

function isPort(text: string): boolean {
  return /^[1-9]\d{0,4}$/.test(text) && Number(text) <= 65_535;
}

function isHostAndPort(text: string, isIpv6: (text: string) => boolean): boolean {
  const colon = text.lastIndexOf(":");
  const host = text.slice(0, colon);
  const bracketed = host.startsWith("[") && host.endsWith("]");
  return colon > 0 && isPort(text.slice(colon + 1)) && (bracketed ? isIpv6(host.slice(1, -1)) : isHostname(host));
}

const ipAddr = format("IP address", "fails", ["ip_addr", "2001:db8::1", "192.0.2"], () => quickOr(isIpv4, ipv6()));
const ip4Addr = format("IPv4 address", "fails", ["ip4_addr", "192.0.2.1", "192.0.2.256"], () => isIpv4);
const ip6Addr = format("IPv6 address", "fails", ["ip6_addr", "2001:db8::1", "192.0.2.1"], ipv6);

export const NETWORK_RULES = {
  ip_addr: ipAddr,
  ip4_addr: ip4Addr,
  ip6_addr: ip6Addr,
  ip: aliasOf(ipAddr, "ip"),
  ipv4: aliasOf(ip4Addr, "ipv4"),
  ipv6: aliasOf(ip6Addr, "ipv6"),
  cidr: format("CIDR", "fails", ["cidr", "192.0.2.0/24", "192.0.2.0"], () => cidr()),
  cidrv4: format("IPv4 CIDR", "fails", ["cidrv4", "192.0.2.0/24", "192.0.2.0/33"], () => cidr(4)),
  cidrv6: format("IPv6 CIDR", "fails", ["cidrv6", "2001:db8::/32", "192.0.2.0/24"], () => cidr(6)),
  mac: format("MAC address", "passes", ["mac", "00:1a:2b:3c:4d:5e", "00:1a:2b"], () =>
    byValidator(() => import("validator/lib/isMACAddress.js"), LONGEST_ADDRESS),
  ),
  fqdn: format("FQDN", "fails", ["fqdn", "www.example.com", "example"], () =>
    onText((text) => isHostname(text) && /\.\d*[a-z-][^.]*$/i.test(text)),
  ),
  hostname: format(
    "hostname",
    "fails",
    ["hostname", "web-1", "1web"],
    () => onText((text) => isHostname(text) && !/(?:^|\.)\d/.test(text)),
    "each label begins with a letter (RFC 952)",
  ),
  hostname_rfc1123: format("hostname (RFC 1123)", "fails", ["hostname_rfc1123", "1web", "web-"], () =>
    onText(isHostname),
  ),
  hostname_port: format("hostname:port", "fails", ["hostname_port", "example.com:443", "example.com"], () =>
    withIpv6(isHostAndPort),
  ),
  port: format("port number", "passes", ["port", "443", "65536"], () => onText(isPort), "1 to 65535"),
} as const satisfies ValidateRules;
