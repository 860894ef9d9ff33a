/** The card with the QR code that pairs a phone with the dev server. Loaded on demand. */
import { RefreshCw } from 'lucide-react'
import { useEffect, useState, type ComponentType, type ReactNode } from 'react'
import { encode } from 'uqr'
import { messageOf } from '../../model/error.ts'
import { CardHeader } from '../components/cards.tsx'
import { observable } from '../observable.ts'
import { pageOf } from '../page/page-url.ts'
import type { Parts } from '../state/parts.ts'
import type { Client } from '../sync/client.ts'
import { useUi, useValue } from '../components/context.ts'
import { Button } from '../components/controls.tsx'
import styles from './phone.css'

const EN = {
  scan: 'Scan it within five minutes, on the same network.',
  renew: 'New code',
  owner: 'The phone may start runs and read files',
  https: 'HTTPS, which its microphone needs',
  trust: 'The phone warns of the certificate until it trusts',
}

const FR: typeof EN = {
  scan: 'Scannez-le dans les cinq minutes, sur le même réseau.',
  renew: 'Nouveau code',
  owner: 'Le téléphone peut lancer l’agent et lire les fichiers',
  https: 'HTTPS, qu’exige son micro',
  trust: 'Le téléphone avertit du certificat tant qu’il ne fait pas confiance à',
}

type InviteOptions = { scope: 'submit' | 'owner'; https?: boolean }
type InviteResult =
  { url: string; authority: string | null; problem?: undefined } | { problem: string }

function Qr({ text }: { text: string }): ReactNode {
  const { data, size } = encode(text, { border: 3 })
  const squares = data.flatMap((row, y) =>
    row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')),
  )
  return (
    <svg className="qr" viewBox={`0 0 ${size} ${size}`} role="img" aria-label={text}>
      <path d={squares.join('')} />
    </svg>
  )
}

type Props = { invite: (options: InviteOptions) => Promise<InviteResult>; onClose: () => void }

function PhoneCard({ invite, onClose }: Props): ReactNode {
  const { t, preferences } = useUi()
  const messages = preferences.get().locale === 'fr' ? FR : EN
  const [options, setOptions] = useState<InviteOptions>({ scope: 'submit' })
  const [answer, setAnswer] = useState<{ options: InviteOptions; code: InviteResult }>()
  useEffect(() => {
    let isCurrent = true
    void invite(options).then((code) => isCurrent && setAnswer({ options, code }))
    return () => void (isCurrent = false)
  }, [invite, options])
  const code = answer?.options === options ? answer.code : undefined
  const isOwner = options.scope === 'owner'
  const link = code && code.problem === undefined ? code : undefined
  return (
    <div className="card phone" role="dialog" aria-label={t('phone')}>
      <CardHeader title={t('phone')} onClose={onClose}>
        <Button
          icon={RefreshCw}
          label={messages.renew}
          onPress={() => setOptions({ ...options })}
        />
      </CardHeader>
      {link ? <Qr text={link.url} /> : !code && <div className="qr" />}
      <p className={code?.problem ? 'bad' : 'muted'}>{code?.problem ?? messages.scan}</p>
      <label>
        <input
          type="checkbox"
          checked={isOwner}
          onChange={() => setOptions({ ...options, scope: isOwner ? 'submit' : 'owner' })}
        />
        {messages.owner}
      </label>
      <label>
        <input
          type="checkbox"
          checked={options.https ?? Boolean(link?.authority)}
          onChange={({ currentTarget }) => setOptions({ ...options, https: currentTarget.checked })}
        />
        {messages.https}
      </label>
      {link?.authority && (
        <p className="muted">
          {messages.trust} <code>{link.authority}</code>
        </p>
      )}
    </div>
  )
}

const toggles = new WeakMap<Parts, () => void>()

function addCard({ host, cards, backend, annotatedPage }: Parts): () => void {
  const isOpen = observable(false)
  const toggle = (): void => isOpen.set(!isOpen.get())
  async function invite(options: InviteOptions): Promise<InviteResult> {
    const { path } = pageOf(annotatedPage.document() ?? document)
    return (backend.client as Client)
      .call('POST /phones', { ...options, path })
      .catch((error: unknown) => ({ problem: messageOf(error) }))
  }
  const Card: ComponentType = () =>
    useValue(isOpen) && <PhoneCard invite={invite} onClose={toggle} />
  host.addStyles(styles)
  cards.set([...cards.get(), Card])
  return toggle
}

export function togglePhoneCard(parts: Parts): void {
  const toggle = toggles.get(parts) ?? addCard(parts)
  toggles.set(parts, toggle)
  toggle()
}
