import { networkInterfaces } from 'node:os'

/** Names of the network interfaces of containers, virtual machines and VPNs, which a phone cannot reach. */
const VIRTUAL = /^(docker|br-|veth|virbr|vmnet|vbox|utun|tun|tap|vEthernet|bridge)/i

/** Returns this machine's IPv4 address on the network that a phone is most likely to share. */
export function lanAddress(): string | undefined {
  const all = Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses
      .filter(({ family, internal }) => family === 'IPv4' && !internal)
      .map(({ address }) => ({ name, address })),
  )
  return (all.find(({ name }) => !VIRTUAL.test(name)) ?? all[0])?.address
}
