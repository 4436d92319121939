# yaml-language-server: $schema=../schema.json
fields:
  full_name: { prep: "trim,collapse_space,titlecase", validate: required }
  email: { prep: "trim,lowercase", validate: "required,email,unique" }
  signed_up: { type: date, validate: required }
  balance: { type: decimal }
  plan: { prep: "trim,lowercase,default=free", validate: "oneof=free pro" }
