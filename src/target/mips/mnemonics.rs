//! The words that SPIM or MARS would not take for a label.

/// Their instructions and pseudo-instructions, but for those with a dot, which no label has.
const MNEMONICS: &str = "\
    abs add addi addiu addu and andi b bal bc1f bc1fl bc1t bc1tl bc2f bc2fl bc2t bc2tl beq beql \
    beqz bge bgeu bgez bgezal bgezall bgezl bgt bgtu bgtz bgtzl ble bleu blez blezl blt bltu \
    bltz bltzal bltzall bltzl bne bnel bnez break cache cfc0 cfc1 cfc2 clo clz cop2 ctc0 ctc1 \
    ctc2 deret di div divu ehb ei eret ext ins j jal jalr jr la lb lbu ld ldc1 ldc2 ldxc1 lh lhu \
    li ll lui luxc1 lw lwc1 lwc2 lwl lwr lwxc1 madd maddu mfc0 mfc1 mfc2 mfhc1 mfhc2 mfhi mflo \
    move movf movn movt movz msub msubu mtc0 mtc1 mtc2 mthc1 mthc2 mthi mtlo mul mulo mulou mult \
    multu mulu neg negu nop nor not or ori pref prefx rdhwr rdpgpr rem remu rfe rol ror rotr \
    rotrv sb sc sd sdbbp sdc1 sdc2 sdxc1 seb seh seq sge sgeu sgt sgtu sh sle sleu sll sllv slt \
    slti sltiu sltu sne sra srav srl srlv ssnop sub subi subiu subu suxc1 sw swc1 swc2 swl swr \
    swxc1 sync synci syscall teq teqi tge tgei tgeiu tgeu tlbp tlbr tlbwi tlbwr tlt tlti tltiu \
    tltu tne tnei ulh ulhu ulw ush usw wrpgpr wsbh xor xori";

/// MARS ignores the case of an instruction, and reads two words as numbers. SPIM's start-up code
/// has two labels of its own.
pub fn is_reserved(label: &str) -> bool {
    let is_mnemonic = !label.contains('_')
        && MNEMONICS
            .split(' ')
            .any(|word| word.eq_ignore_ascii_case(label));
    is_mnemonic || ["NaN", "Infinity", "__start", "__eoth"].contains(&label)
}
