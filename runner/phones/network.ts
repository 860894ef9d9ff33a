import { networkInterfaces } from 'node:os'

/** Containers and VPNs have networks of their own, which a phone is not on. */
const VIRTUAL = /^(docker|br-|veth|virbr|vmnet|vbox|utun|tun|tap|vEthernet|bridge)/i

/** This machine's address on the network that a phone is most likely on. */
export function lanAddress(): string | undefined {
  const all = Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses
      .filter(({ family, internal }) => family === 'IPv4' && !internal)
      .map(({ address }) => ({ name, address })),
  )
  return (all.find(({ name }) => !VIRTUAL.test(name)) ?? all[0])?.address
}
