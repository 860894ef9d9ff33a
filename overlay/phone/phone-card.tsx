/** The card with the QR code that pairs a phone with the dev server. Loaded on demand. */
import { RefreshCw, X } from 'lucide-react'
import { useEffect, useState, type ComponentType, type ReactNode } from 'react'
import { encode } from 'uqr'
import { messageOf } from '../../model/error.ts'
import { observable } from '../observable.ts'
import { pageOf } from '../page/address.ts'
import type { Parts } from '../parts.ts'
import type { Client } from '../sync/client.ts'
import { useUi, useValue } from '../ui/context.ts'
import { Button } from '../ui/controls.tsx'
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

type Wish = { scope: 'submit' | 'owner'; https?: boolean }
type Code = { url: string; authority: string | null; problem?: undefined } | { problem: string }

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

function PhoneCard({
  invite,
  onClose,
}: {
  invite: (wish: Wish) => Promise<Code>
  onClose: () => void
}): ReactNode {
  const { t, preferences } = useUi()
  const words = preferences.get().locale === 'fr' ? FR : EN
  const [wish, setWish] = useState<Wish>({ scope: 'submit' })
  const [answer, setAnswer] = useState<{ wish: Wish; code: Code }>()
  useEffect(() => {
    let isCurrent = true
    void invite(wish).then((code) => isCurrent && setAnswer({ wish, code }))
    return () => void (isCurrent = false)
  }, [invite, wish])
  const code = answer?.wish === wish ? answer.code : undefined
  const link = code && code.problem === undefined ? code : undefined
  return (
    <div className="card phone" role="dialog" aria-label={t('phone')}>
      <header>
        <strong className="subject">{t('phone')}</strong>
        <Button icon={RefreshCw} label={words.renew} onPress={() => setWish({ ...wish })} />
        <Button icon={X} label={t('close')} onPress={onClose} />
      </header>
      {link ? <Qr text={link.url} /> : !code && <div className="qr" />}
      <p className={code?.problem ? 'bad' : 'muted'}>{code?.problem ?? words.scan}</p>
      <label>
        <input
          type="checkbox"
          checked={wish.scope === 'owner'}
          onChange={() => setWish({ ...wish, scope: wish.scope === 'owner' ? 'submit' : 'owner' })}
        />
        {words.owner}
      </label>
      <label>
        <input
          type="checkbox"
          checked={wish.https ?? Boolean(link?.authority)}
          onChange={({ currentTarget }) => setWish({ ...wish, https: currentTarget.checked })}
        />
        {words.https}
      </label>
      {link?.authority && (
        <p className="muted">
          {words.trust} <code>{link.authority}</code>
        </p>
      )}
    </div>
  )
}

const switches = new WeakMap<Parts, () => void>()

function addCard({ host, cards, backend, surface }: Parts): () => void {
  const isOpen = observable(false)
  const toggle = (): void => isOpen.set(!isOpen.get())
  const invite = async (wish: Wish): Promise<Code> =>
    (backend.client as Client)
      .post<Code>('/phones', { ...wish, path: pageOf(surface.document() ?? document).path })
      .catch((error: unknown) => ({ problem: messageOf(error) }))
  const Card: ComponentType = () =>
    useValue(isOpen) && <PhoneCard invite={invite} onClose={toggle} />
  host.addStyles(styles)
  cards.set([...cards.get(), Card])
  return toggle
}

export function togglePhone(parts: Parts): void {
  const toggle = switches.get(parts) ?? addCard(parts)
  switches.set(parts, toggle)
  toggle()
}
