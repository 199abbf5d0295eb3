# Code that reads `config`.
{ config }:
{
  right = if config.web.user == null then toString config.web.port else config.web.user;
  forgetsNull = config.web.user;
  misspells = toString config.web.prot;
}
