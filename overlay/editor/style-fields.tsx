import { TextAlignCenter, TextAlignEnd, TextAlignJustify, TextAlignStart } from 'lucide-react'
import { useState, type KeyboardEvent, type ReactNode } from 'react'
import type { StyleProperty, StyleToken } from '../../model/styles/properties.ts'
import { useUi } from '../components/context.ts'
import { Button, Select } from '../components/controls.tsx'
import { parseStyleInput } from './page-styles.ts'

const SWATCHES = 4
const COLUMN_GAP = '\u2003\u2003\u2003\u2003'
const ALIGNMENTS = {
  left: TextAlignStart,
  center: TextAlignCenter,
  right: TextAlignEnd,
  justify: TextAlignJustify,
}

type FieldProps = {
  property: StyleProperty
  value: string
  /** The name of the design token that the user chose for this property, if any. */
  token: string | undefined
  tokens: StyleToken[]
  onChange: (value: string, token?: string) => void
}

const selectedToken = ({ tokens, token, value }: FieldProps): StyleToken | undefined =>
  tokens.find(({ name }) => name === token) ?? tokens.find((it) => it.value === value)

function TokenSelect(props: FieldProps): ReactNode {
  const { t } = useUi()
  const { property, tokens, onChange } = props
  if (tokens.length === 0) return null
  const options = tokens.map(({ name, value }) => [name, name + COLUMN_GAP + value] as const)
  return (
    <Select
      label={t('tokenFor', t(property))}
      value={selectedToken(props)?.name ?? ''}
      options={[['', '–'], ...options]}
      onChange={(name) =>
        name && onChange(tokens.find((it) => it.name === name)?.value ?? '', name)
      }
    />
  )
}

/** An input for a CSS value. Arrow up and down step to the next design token, or by one unit if there is none. */
function ValueInput({ property, value, tokens, onChange }: FieldProps): ReactNode {
  const { t } = useUi()
  const [typed, setTyped] = useState<string | null>(null)
  function step(event: KeyboardEvent): void {
    const sign = Number(event.key === 'ArrowUp') - Number(event.key === 'ArrowDown')
    const size = value === 'normal' ? 0 : Number(value.replace(/px$/, ''))
    if (!sign || Number.isNaN(size)) return
    event.preventDefault()
    const beyond = tokens.filter(
      (it) => /^[\d.]+(px)?$/.test(it.value) && Math.sign(parseFloat(it.value) - size) === sign,
    )
    const next = beyond.at(sign > 0 ? 0 : -1)
    const unit = property === 'font-weight' ? 100 : 1
    const stepped = next?.value ?? parseStyleInput(property, String(Math.round(size) + sign * unit))
    setTyped(null)
    if (stepped) onChange(stepped, next?.name)
  }
  return (
    <input
      aria-label={t(property)}
      aria-invalid={typed !== null && !parseStyleInput(property, typed)}
      value={typed ?? value.replace(/(?<=\d)px/g, '')}
      spellCheck={false}
      maxLength={60}
      onFocus={(event) => event.currentTarget.select()}
      onBlur={() => setTyped(null)}
      onKeyDown={step}
      onInput={({ currentTarget: { value: text } }) => {
        setTyped(text)
        const valid = parseStyleInput(property, text)
        if (valid) onChange(valid)
      }}
    />
  )
}

export function LengthField(props: FieldProps): ReactNode {
  return (
    <div className="value">
      <TokenSelect {...props} />
      <ValueInput {...props} />
    </div>
  )
}

export function ColorField(props: FieldProps): ReactNode {
  const { t } = useUi()
  const { property, value, tokens, onChange } = props
  const distinct = tokens.filter(
    (it, index) => tokens.findIndex((other) => other.value === it.value) === index,
  )
  return (
    <>
      {distinct.slice(0, SWATCHES).map((it) => (
        <Button
          key={it.name}
          className="swatch"
          label={`${t(property)}: ${it.name}`}
          aria-pressed={it.value === value}
          style={{ background: it.value }}
          onPress={() => onChange(it.value, it.name)}
        />
      ))}
      <div className="value">
        <TokenSelect {...props} />
        <ValueInput {...props} />
        <input
          type="color"
          aria-label={t('chooseColor', t(property))}
          value={/^#[\da-f]{6}$/.test(value) ? value : '#ffffff'}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      </div>
    </>
  )
}

export function AlignmentField({ value, onChange }: FieldProps): ReactNode {
  const { t } = useUi()
  return (Object.keys(ALIGNMENTS) as (keyof typeof ALIGNMENTS)[]).map((it) => (
    <Button
      key={it}
      icon={ALIGNMENTS[it]}
      label={t(`align-${it}`)}
      aria-pressed={it === value.replace('start', 'left').replace('end', 'right')}
      onPress={() => onChange(it)}
    />
  ))
}
