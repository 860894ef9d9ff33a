import { generateKeyPairSync, randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import ipaddr from 'ipaddr.js'
import forge from 'node-forge'
import { DAY_MS } from '../../model/limits.ts'
import { userFolder } from '../../project/system/user-folder.ts'

const { asn1, md, pki } = forge

export const AUTHORITY_NAME = 'Pinloop local authority'

export type KeyAndCertificate = { key: string; cert: string }

function generateKey(): string {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })
  return privateKey.export({ type: 'pkcs1', format: 'pem' }).toString()
}

function signCertificate(
  key: string,
  name: string,
  days: number,
  extensions: object[],
  issuer?: KeyAndCertificate,
): string {
  const { n, e } = pki.privateKeyFromPem(key)
  const cert = pki.createCertificate()
  cert.publicKey = pki.setRsaPublicKey(n, e)
  cert.serialNumber = `01${randomBytes(15).toString('hex')}`
  cert.validity.notBefore = new Date(Date.now() - DAY_MS)
  cert.validity.notAfter = new Date(Date.now() + days * DAY_MS)
  cert.setSubject([{ name: 'commonName', value: name }])
  cert.setIssuer((issuer ? pki.certificateFromPem(issuer.cert) : cert).subject.attributes)
  cert.setExtensions(extensions)
  cert.sign(pki.privateKeyFromPem(issuer?.key ?? key), md.sha256.create())
  return pki.certificateToPem(cert)
}

/**
 * Pinloop's local certificate authorities. Each is constrained to `localhost` and its IP ranges, so a stolen key cannot
 * sign for any other site.
 */
const AUTHORITIES = {
  previews: { folder: 'authority', name: AUTHORITY_NAME, ranges: ['127.0.0.0/8'] },
  phones: {
    folder: 'phone-authority',
    name: 'Pinloop authority for phones',
    ranges: ['127.0.0.0/8', '10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', '100.64.0.0/10'],
  },
}

type Purpose = keyof typeof AUTHORITIES

function encodeIpRange(range: string): string {
  const [address, bits] = ipaddr.IPv4.parseCIDR(range)
  const mask = ipaddr.IPv4.subnetMaskFromPrefixLength(bits)
  return Buffer.from([...address.octets, ...mask.octets]).toString('latin1')
}

function nameConstraints(ranges: string[]): object {
  const { UNIVERSAL, CONTEXT_SPECIFIC } = asn1.Class
  const sequence = (parts: forge.asn1.Asn1[]) =>
    asn1.create(UNIVERSAL, asn1.Type.SEQUENCE, true, parts)
  const subtree = (kind: number, name: string) =>
    sequence([asn1.create(CONTEXT_SPECIFIC, kind, false, name)])
  const permitted = [subtree(2, 'localhost'), ...ranges.map((it) => subtree(7, encodeIpRange(it)))]
  return {
    id: '2.5.29.30',
    critical: true,
    value: sequence([asn1.create(CONTEXT_SPECIFIC, 0, true, permitted)]),
  }
}

/** Loads a local certificate authority, creating it on first use. Browsers trust it only after the user installs it. */
export function loadAuthority(purpose: Purpose = 'previews'): KeyAndCertificate & { file: string } {
  const { name, ranges } = AUTHORITIES[purpose]
  const folder = join(userFolder(), AUTHORITIES[purpose].folder)
  const [keyFile, file] = [join(folder, 'key.pem'), join(folder, 'pinloop-authority.pem')]
  if (!existsSync(file) || !existsSync(keyFile)) {
    const key = generateKey()
    const extensions = [
      { name: 'basicConstraints', critical: true, cA: true, pathLenConstraint: 0 },
      { name: 'keyUsage', critical: true, keyCertSign: true },
      { name: 'subjectKeyIdentifier' },
      nameConstraints(ranges),
    ]
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    writeFileSync(keyFile, key, { mode: 0o600 })
    writeFileSync(file, signCertificate(key, name, 3650, extensions))
  }
  return { key: readFileSync(keyFile, 'utf8'), cert: readFileSync(file, 'utf8'), file }
}

let serverKey: string | undefined

/** Issues a TLS certificate for `hostname` and one IP address: `phoneAddress` if given, otherwise 127.0.0.1. */
export function issueCertificate(hostname: string, phoneAddress?: string): KeyAndCertificate {
  serverKey ??= generateKey()
  const altNames = [
    { type: 2, value: hostname },
    { type: 7, ip: phoneAddress ?? '127.0.0.1' },
  ]
  const extensions = [
    { name: 'basicConstraints', cA: false },
    { name: 'extKeyUsage', serverAuth: true },
    { name: 'subjectAltName', altNames },
  ]
  const authority = loadAuthority(phoneAddress ? 'phones' : 'previews')
  const cert = signCertificate(serverKey, 'Pinloop preview', 365, extensions, authority)
  return { key: serverKey, cert }
}
